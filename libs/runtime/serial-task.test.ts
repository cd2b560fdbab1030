import { setImmediate as turn } from 'node:timers/promises';
import { SerialTask } from './serial-task.js';

test('requests made during a run share one further run, which follows even a failure', async () => {
  const runs = [];
  const task = new SerialTask(() => new Promise((resolve, reject) => runs.push({ resolve, reject })));
  const first = task.run();
  await turn();
  const [second, third] = [task.run(), task.run()];
  await turn();
  expect(runs).toHaveLength(1);
  runs[0].reject(new Error('first'));
  await expect(first).rejects.toThrow('first');
  await turn();
  runs[1].resolve();
  await Promise.all([second, third]);
  expect(runs).toHaveLength(2);
});
