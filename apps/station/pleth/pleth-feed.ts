import type { LiveReading } from '#libs/protocol';

type Listener = (reading: LiveReading) => void;

/** Hands each reading to the canvas that shows its patient's device. */
export class PlethFeed {
  private readonly listeners = new Map<string, Listener>();

  listen(patient: string, device: string, listener: Listener): () => void {
    const key = `${patient} ${device}`;
    this.listeners.set(key, listener);
    return () => {
      if (this.listeners.get(key) === listener) this.listeners.delete(key);
    };
  }

  deliver(readings: LiveReading[]): void {
    for (const reading of readings) this.listeners.get(`${reading.patient} ${reading.device}`)?.(reading);
  }
}
