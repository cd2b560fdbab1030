import { Progress } from './progress.js';

function written(isTTY, script) {
  const [clock, texts] = [{ ms: 0 }, []];
  script(new Progress({ isTTY, write: (text) => texts.push(text) }, () => clock.ms), clock);
  return texts;
}

const everySecond = (progress, clock) => {
  for (; clock.ms <= 20_000; clock.ms += 1000) progress.show('Reading', clock.ms / 40_000);
};

test('a log gets a plain line now and then', () => {
  expect(written(false, everySecond)).toEqual(['Reading: 25 %\n', 'Reading: 50 %\n']);
});

test('a terminal gets one line, late enough to spare short work, and wiped before a message', () => {
  const texts = written(true, (progress, clock) => {
    everySecond(progress, clock);
    progress.say('done');
  });
  expect([texts[0], ...texts.slice(-2)]).toEqual(['\r\x1b[KReading: 5 %', '\r\x1b[K', 'done\n']);
});
