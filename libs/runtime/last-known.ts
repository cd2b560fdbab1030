import { within } from './within.js';

const MAX_ENTRIES = 10_000;
const PATIENCE_MS = 2000;

/** Always asks the database, but answers from memory while it is down or hung: monitoring outlives it. */
export class LastKnown<T> {
  private readonly values = new Map<string, T>();

  async get(key: string, load: () => Promise<T | null>): Promise<T | null> {
    const loading = load().then((value) => this.remember(key, value));
    const known = this.values.get(key);
    if (known === undefined) return loading;
    const value = await within(PATIENCE_MS, loading).catch(() => undefined);
    return value === undefined ? known : value;
  }

  private remember(key: string, value: T | null): T | null {
    this.values.delete(key);
    if (value !== null) this.values.set(key, value);
    if (this.values.size > MAX_ENTRIES) this.values.delete(this.values.keys().next().value!);
    return value;
  }
}
