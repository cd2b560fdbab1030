import { build, install } from './project.mjs';

install();
build({ force: false });

// The demo runs in this very process, so that a signal reaches it with nothing in between.
process.argv.splice(2, 0, 'demo');
await import(new URL('../../dist/apps/cli/main.js', import.meta.url).href);
