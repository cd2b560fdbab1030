import { jsonSender, openSocket, watchWard, windowsOf } from '../support/clients.js';
import { iso, startService } from '../support/service.js';
import { eventually } from '../support/wait.js';

let service, api;

beforeAll(async () => {
  service = await startService();
  api = service.api;
});

async function setUp() {
  const { ward, credentials } = await api.addWard();
  const bed = await api.monitor(ward);
  return {
    ward,
    ...bed,
    sender: await jsonSender(service.mqttUrl, credentials),
    feed: await watchWard(service.url, ward),
  };
}
const endingNow = (device, seconds, more = {}) =>
  windowsOf({ device, fromMs: Date.now() - 1000 * seconds, seconds, ...more });
const untilReadingAt = (feed, window) =>
  eventually(() => expect(feed.readings().at(-1).time).toBe(iso(window.t + 1000)));

test('a snapshot comes first, then the readings of that ward and no other', async () => {
  const [own, other] = [await setUp(), await setUp()];
  await other.sender.send(endingNow(other.device, 15));
  const windows = endingNow(own.device, 30);
  await own.sender.send(windows);
  await untilReadingAt(own.feed, windows.at(-1));

  expect(own.feed.messages[0]).toMatchObject({
    event: 'snapshot',
    data: {
      ward: { id: own.ward },
      beds: [{ bed: own.bed, patient: { id: own.patient, family: 'Test' }, device: own.device }],
      readings: [],
    },
  });
  const readings = own.feed.readings();
  expect(new Set(readings.map((reading) => reading.patient))).toEqual(new Set([own.patient]));
  expect(readings.length).toBeLessThanOrEqual(11);
  const { time, pulseBpm, spo2, quality } = (await api.all(`/patients/${own.patient}/readings`)).at(-1);
  expect(readings.at(-1)).toMatchObject({ time, pulseBpm, spo2, quality, calibrated: false });
  expect(quality).toBe('good');
  expect(readings.at(-1).pleth).toHaveLength(50);
  expect(Math.max(...readings.at(-1).pleth) - Math.min(...readings.at(-1).pleth)).toBeGreaterThan(100);

  const late = await watchWard(service.url, own.ward);
  expect(late.dataOf('snapshot')[0].readings).toMatchObject([{ patient: own.patient, time }]);
});

test('backlog fills in the record, and replaces no value that was shown', async () => {
  const { patient, device, sender, feed } = await setUp();
  const windows = windowsOf({ device, fromMs: Date.now() - 59_000, seconds: 60 });
  await sender.send(windows.slice(50, 59));
  await untilReadingAt(feed, windows[58]);
  const shown = feed.readings();
  await sender.send(windows.slice(0, 50));
  await sender.send(windows[59]);
  await untilReadingAt(feed, windows[59]);
  expect(feed.readings().slice(0, -1)).toEqual(shown);

  const withValues = shown.filter((reading) => reading.quality !== 'none');
  expect(withValues.length).toBeGreaterThan(0);
  await eventually(async () => {
    const stored = await api.all(`/patients/${patient}/readings`);
    expect(stored).toHaveLength(60);
    expect(stored.slice(10).filter((reading) => reading.quality === 'none')).toEqual([]);
    for (const { time, pulseBpm, spo2, ratio } of withValues)
      expect(stored).toContainEqual(expect.objectContaining({ time, pulseBpm, spo2, ratio }));
  });
});

test('a change of patient is in force for the very next window', async () => {
  const { ward, patient, device, bed, sender, feed } = await setUp();
  const windows = windowsOf({ device, fromMs: Date.now() - 20_000, seconds: 21 });
  await sender.send(windows.slice(0, 20));
  await untilReadingAt(feed, windows[19]);
  const next = await api.addPatient();
  const at = iso(windows[20].t);
  await api.post(`/patients/${patient}/discharge`, { at });
  await api.post(`/patients/${next.id}/admission`, { ward, bed, at });
  await api.post(`/patients/${next.id}/device`, { device, at });
  await sender.send(windows[20]);
  await untilReadingAt(feed, windows[20]);
  expect(feed.readings().at(-1)).toMatchObject({
    patient: next.id,
    pulseBpm: null,
    spo2: null,
    quality: 'none',
  });
  await eventually(() =>
    expect(feed.dataOf('census').at(-1).beds).toMatchObject([{ bed, patient: { id: next.id }, device }]),
  );
});

test('readings follow a patient to another ward', async () => {
  const [from, to] = [await setUp(), await setUp()];
  await api.post(`/patients/${from.patient}/transfer`, { ward: to.ward, bed: 'new' });
  const windows = endingNow(from.device, 2);
  await from.sender.send(windows);
  await untilReadingAt(to.feed, windows[1]);
  expect(from.feed.readings()).toEqual([]);
});

test('a patient with a device but no bed is shown on the ward that hears it', async () => {
  const { sender, feed } = await setUp();
  const { id } = await api.addPatient();
  await api.post(`/patients/${id}/device`, { device: 'corridor', at: iso(Date.now() - 60_000) });
  await sender.send(endingNow('corridor', 1));
  await eventually(() =>
    expect(feed.dataOf('census').at(-1).beds[1]).toMatchObject({ bed: null, patient: { id } }),
  );
  expect(feed.readings()).toMatchObject([{ patient: id }]);
});

test("a sender's slow clock is reported, and its values are not shown as current", async () => {
  const { device, sender, feed } = await setUp();
  await sender.send(windowsOf({ device, fromMs: Date.now() - 320_000, seconds: 20 }));
  const notices = () => feed.dataOf('status').flatMap((status) => status.devices);
  await eventually(() =>
    expect(notices()[0]).toEqual({ device, kind: 'late', seconds: expect.closeTo(300, -1) }),
  );
  expect(feed.readings()).toEqual([]);
});

test('two devices under one id give no numbers, and the ward is told', async () => {
  const [own, other] = [await setUp(), await setUp()];
  const windows = windowsOf({ device: own.device, fromMs: Date.now() - 15_000, seconds: 17 });
  await own.sender.send(windows.slice(0, 15));
  await other.sender.send(windows.slice(14).map((window) => ({ ...window, boot: 2 })));
  await eventually(() =>
    expect(own.feed.dataOf('status').at(-1).devices).toEqual([{ device: own.device, kind: 'two-sources' }]),
  );
  expect(own.feed.readings().at(-1).time).toBe(iso(windows[14].t + 1000));
});

test('a fast clock that is put right leaves no readings in the future', async () => {
  const { patient, device, sender } = await setUp();
  await sender.send(windowsOf({ device, fromMs: Date.now() + 60_000, seconds: 10 }));
  const corrected = endingNow(device, 2, { firstSeq: 10 });
  await sender.send(corrected);
  const times = async (list) => (await api.all(`/patients/${patient}/${list}`)).map(({ time }) => time);
  const expected = corrected.map(({ t }) => iso(t + 1000));
  await eventually(async () => expect(await times('readings')).toEqual(expected));
  expect(await times('reanalysis')).toEqual(expected);
});

test('a message that cannot be followed gets an error, and the socket stays usable', async () => {
  const { ward } = await api.addWard();
  const feed = await openSocket(service.url);
  for (const text of [
    '{',
    '{"event":"dance"}',
    '{"event":"subscribe"}',
    '{"event":"subscribe","data":{"ward":"nowhere"}}',
  ])
    feed.socket.send(text);
  await eventually(() => expect(feed.dataOf('error')).toHaveLength(4));
  expect(feed.dataOf('error').at(-1)).toEqual({ message: 'There is no ward nowhere' });
  feed.socket.send(JSON.stringify({ event: 'subscribe', data: { ward } }));
  await eventually(() =>
    expect(feed.dataOf('status').at(-1)).toMatchObject({ ward, monitoring: true, recording: true }),
  );
});

test('a reader that has stopped reading is dropped, and the others go on', async () => {
  const { ward, device, sender, feed } = await setUp();
  const stalled = await watchWard(service.url, ward);
  stalled.socket.on('error', () => undefined).pause();
  await service.printed(/Dropped a WebSocket client/);
  stalled.socket.resume();
  await eventually(() => expect(stalled.socket.readyState).toBe(stalled.socket.CLOSED));
  const windows = endingNow(device, 1);
  await sender.send(windows);
  await untilReadingAt(feed, windows[0]);
});
