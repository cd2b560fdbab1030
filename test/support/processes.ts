import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { tryListening, within } from '#libs/runtime';
import { atEnd, cleanEnv, CLI } from './cli.js';
import { sleep } from './wait.js';

export const freePort = () => tryListening({ host: '127.0.0.1', port: 0 });

/** A program that runs until it is told to stop, or until the test file ends. */
export function launch(program, args, { env = {}, ...options } = {}) {
  const child = spawn(program, args, { env: cleanEnv(env), stdio: ['pipe', 'pipe', 'pipe'], ...options });
  const exited = once(child, 'exit');
  const isRunning = () => child.exitCode === null && child.signalCode === null;
  const running = {
    child,
    exited,
    output: '',
    /** Gives the match, or throws with the output if the program ends first. */
    async printed(pattern) {
      for (let isLastLook = false; !pattern.test(running.output); isLastLook = !isRunning()) {
        if (isLastLook) throw new Error(`${program} ended without printing ${pattern}:\n${running.output}`);
        await sleep(50);
      }
      return pattern.exec(running.output);
    },
    async stop(signal = 'SIGINT') {
      if (isRunning()) child.kill(signal);
      return (await exited)[0];
    },
  };
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (running.output += chunk));
  atEnd(async () => {
    child.kill('SIGCONT');
    await within(30_000, running.stop('SIGTERM'));
    await running.stop('SIGKILL');
  });
  return running;
}

export const launchCli = (args, env = {}, options = {}) =>
  launch(process.execPath, [CLI, ...args], { env, ...options });
