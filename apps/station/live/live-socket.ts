import { HEARTBEAT_MS, type LiveMessage, SIGNED_OUT_CLOSE_CODE } from '#libs/protocol';

/** A cut cable closes nothing, so missing heartbeats are what tells. */
const SILENT_MS = 3.5 * HEARTBEAT_MS;
const RETRY_MS = 1000;

export interface SocketListener {
  onMessage(message: LiveMessage): void;
  onLost(): void;
  onSignedOut(): void;
}

/** Keeps a subscription to one ward open. Gives the function that ends it. */
export function watchWard(ward: string, listener: SocketListener): () => void {
  let socket: WebSocket;
  let timer: number | undefined;

  const hangUp = (): void => {
    clearTimeout(timer);
    socket.onopen = socket.onmessage = socket.onclose = null;
    socket.close();
  };
  const lose = (): void => {
    hangUp();
    listener.onLost();
    timer = window.setTimeout(connect, RETRY_MS);
  };
  const expectMessage = (): void => {
    clearTimeout(timer);
    timer = window.setTimeout(lose, SILENT_MS);
  };
  function connect(): void {
    socket = new WebSocket(`${location.origin.replace(/^http/, 'ws')}/api/v1/live`);
    socket.onopen = () => socket.send(JSON.stringify({ event: 'subscribe', data: { ward } }));
    socket.onmessage = ({ data }: MessageEvent<string>) => {
      expectMessage();
      listener.onMessage(JSON.parse(data) as LiveMessage);
    };
    socket.onclose = ({ code }) => (code === SIGNED_OUT_CLOSE_CODE ? listener.onSignedOut() : lose());
    expectMessage();
  }

  connect();
  return hangUp;
}
