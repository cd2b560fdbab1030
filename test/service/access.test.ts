import { once } from 'node:events';
import { connect } from 'node:net';
import { connectMqtt, jsonSender, openSocket, watchWard, windowsOf } from '../support/clients.js';
import { connectSql } from '../support/infrastructure.js';
import { embeddedPostgresOf, startService } from '../support/service.js';

let service, api, first, second;

beforeAll(async () => {
  service = await startService();
  api = service.api;
  [first, second] = [await api.addWard(), await api.addWard()];
});

const closing = (client) =>
  new Promise((resolve) => client.on('error', () => undefined).once('close', resolve));
const signIn = (password, headers = {}) =>
  api.send('POST', '/session', { username: 'admin', password }, headers);
async function sessionHeaders() {
  const cookie = (await signIn(service.password)).headers.get('set-cookie');
  expect(cookie).toMatch(/HttpOnly; SameSite=Strict/);
  return { cookie: cookie.split(';')[0] };
}

describe('HTTP and WebSocket', () => {
  test('every route but health and sign-in refuses a stranger', async () => {
    const { paths } = await api.get('/api/openapi.json');
    const documented = Object.entries(paths).flatMap(([path, methods]) =>
      Object.keys(methods).map((method) => [method.toUpperCase(), path.replace('{id}', first.ward)]),
    );
    const others = [
      '/api/docs',
      '/api/docs/swagger-ui-init.js',
      '/api/openapi.json',
      '/api/v1/alarms',
      '/api/v1/nothing',
    ];
    const open = [];
    for (const [method, path] of [...documented, ...others.map((path) => ['GET', path])]) {
      for (const headers of [{}, { authorization: 'Bearer wrong' }, { cookie: 'oxiward_session=wrong' }]) {
        if ((await api.send(method, path, undefined, headers)).status !== 401) open.push(`${method} ${path}`);
      }
    }
    expect(documented.length).toBeGreaterThan(25);
    expect([...new Set(open)].sort()).toEqual(['GET /healthz', 'GET /readyz', 'POST /api/v1/session']);
    await expect(openSocket(service.url, {})).rejects.toThrow('401');
    await expect(openSocket(service.url, { authorization: 'Bearer wrong' })).rejects.toThrow('401');
  });

  test('a session works for its own site only, and signing out closes its socket', async () => {
    const headers = await sessionHeaders();
    const foreign = { ...headers, origin: 'http://127.0.0.1:1' };
    expect((await api.send('GET', '/session', undefined, headers)).body).toEqual({
      name: 'admin',
      kind: 'session',
    });
    expect((await api.send('POST', '/wards', { id: 'x', name: 'x' }, foreign)).status).toBe(403);
    await expect(openSocket(service.url, foreign)).rejects.toThrow('403');

    const { socket } = await watchWard(service.url, first.ward, { ...headers, origin: service.url });
    const closed = once(socket, 'close');
    await api.send('DELETE', '/session', undefined, headers);
    expect((await api.send('GET', '/wards', undefined, headers)).status).toBe(401);
    expect((await closed)[0]).toBe(4401);
  });

  test('a token works until it is revoked', async () => {
    const { id, token } = await api.post('/tokens', { name: 'EHR' });
    const status = async () =>
      (await api.send('GET', '/wards', undefined, { authorization: `Bearer ${token}` })).status;
    expect(await status()).toBe(200);
    expect(JSON.stringify(await api.get('/tokens'))).not.toContain(token);
    await api.delete(`/tokens/${id}`);
    expect(await status()).toBe(401);
  });

  test('no secret is stored as it is', async () => {
    const { token } = await api.post('/tokens', { name: 'kept' });
    const session = (await sessionHeaders()).cookie.split('=')[1];
    const sql = await connectSql(embeddedPostgresOf(service.dataDir).url);
    for (const [table, secret] of Object.entries({
      users: service.password,
      sessions: session,
      api_tokens: token,
      gateways: first.credentials.password,
    })) {
      const rows = await sql(`SELECT * FROM ${table}`);
      expect(rows.length).toBeGreaterThan(0);
      expect(JSON.stringify(rows)).not.toContain(secret);
    }
  });

  test('a new password ends the old one and its sessions, and guessing is throttled', async () => {
    const headers = await sessionHeaders();
    const change = { username: 'admin', password: service.password, newPassword: 'a longer password' };
    expect((await api.send('PUT', '/password', change, headers)).status).toBe(204);
    expect((await api.send('GET', '/wards', undefined, headers)).status).toBe(401);
    expect((await signIn('a longer password')).status).toBe(201);
    const guesses = await Promise.all(Array.from({ length: 25 }, () => signIn(service.password)));
    expect(new Set(guesses.map(({ status }) => status))).toEqual(new Set([401, 429]));
  });
});

describe('the embedded broker', () => {
  test("refuses anyone without a gateway's own password", async () => {
    const { username } = first.credentials;
    for (const credentials of [
      {},
      { username },
      { username, password: second.credentials.password },
      { username: 'oxiward.service', password: '' },
    ]) {
      await expect(connectMqtt(service.mqttUrl, credentials)).rejects.toThrow(/Not authorized/);
    }
  });

  test('does the same in MQTT 5', async () => {
    const version5 = { ...first.credentials, protocolVersion: 5 };
    await expect(connectMqtt(service.mqttUrl, { ...version5, password: 'wrong' })).rejects.toThrow(
      /Not authorized/,
    );
    await expect((await connectMqtt(service.mqttUrl, version5)).subscribeAsync('#')).rejects.toThrow(
      /Subscribe error/,
    );
  });

  test("keeps a gateway out of all others' topics", async () => {
    const client = await connectMqtt(service.mqttUrl, first.credentials);
    for (const filter of [
      '#',
      'oxiward/v1/+/acks',
      `oxiward/v1/${second.gateway}/acks`,
      `oxiward/service/v1/${first.ward}`,
    ]) {
      await expect(client.subscribeAsync(filter)).rejects.toThrow(/Subscribe error/);
    }
    const window = JSON.stringify(windowsOf({ device: 'forged', fromMs: Date.now(), seconds: 1 }));
    for (const topic of [
      `oxiward/v1/${second.gateway}/windows`,
      `oxiward/v1/${first.gateway}/acks`,
      `oxiward/service/v1/${first.ward}`,
    ]) {
      const publisher = await connectMqtt(service.mqttUrl, first.credentials);
      publisher.publish(topic, window);
      await closing(publisher);
    }
    expect((await api.send('GET', '/devices/forged')).status).toBe(404);
  });

  test('does not let one gateway throw off another by using its client id', async () => {
    const sender = await jsonSender(service.mqttUrl, first.credentials, { clientId: 'same' });
    await connectMqtt(service.mqttUrl, { ...second.credentials, clientId: 'same' });
    expect(await sender.send(windowsOf({ device: 'd', fromMs: Date.now(), seconds: 1 }))).toMatchObject([
      { status: 'stored' },
    ]);
  });

  test('hangs up on a packet that announces an absurd size', async () => {
    const socket = connect(service.ports.mqttPort, '127.0.0.1');
    socket.write(Buffer.from([0x10, 0xff, 0xff, 0xff, 0x7f, ...Buffer.alloc(20)]));
    await closing(socket);
    await service.printed(/oversized packet/);
    expect((await api.send('GET', '/readyz')).status).toBe(200);
  });

  test('drops a gateway whose password is replaced or revoked', async () => {
    const closed = closing(await connectMqtt(service.mqttUrl, second.credentials));
    const replaced = await api.post(`/gateways/${second.gateway}/credentials`);
    await closed;
    await expect(connectMqtt(service.mqttUrl, second.credentials)).rejects.toThrow(/Not authorized/);
    await connectMqtt(service.mqttUrl, replaced);
    await api.delete(`/gateways/${second.gateway}/credentials`);
    await expect(connectMqtt(service.mqttUrl, replaced)).rejects.toThrow(/Not authorized/);
  });
});
