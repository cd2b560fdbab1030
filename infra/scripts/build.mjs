import { build, install } from './project.mjs';

install();
build({ force: !process.argv.includes('--if-stale') });
