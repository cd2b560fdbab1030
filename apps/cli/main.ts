#!/usr/bin/env node
import { Command } from 'commander';
import { messageOf, UserError } from '#libs/runtime';
import { analyzeCommand } from './commands/analyze.js';

// Each command loads its app only when it runs: a gateway must not pay for NestJS or Prisma.
const program = new Command('oxiward').description('Ward-wide pulse-oximetry monitoring');
program.addCommand(analyzeCommand());

try {
  await program.parseAsync();
} catch (error) {
  console.error(error instanceof UserError ? `oxiward: ${messageOf(error)}` : error);
  process.exit(1);
}
