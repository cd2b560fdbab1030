import { type BytePort, OXY_P_RATE_HZ, type PortListener } from '#libs/protocol';
import { type PatientOptions, SyntheticPatient } from '#libs/synthetic';

/** The published firmware empties the sensor's FIFO about this often. */
const POLL_MS = 45;
const BOOT_LINES = ['MCU started', 'MCU config ended', 'MAX sensor:', ' rev=0x0003', ' id=0x0015'];
/** After a longer stall of this process, the samples are lost as they would be on a real port. */
const MAX_CATCH_UP_SAMPLES = 10 * OXY_P_RATE_HZ;

const encoder = new TextEncoder();
const bytesOf = (lines: string[]): Uint8Array => encoder.encode(lines.map((line) => `${line}\r\n`).join(''));
/** The firmware prints the top 16 of the sensor's 18 bits. */
const lineOf = (sample: number): string => (sample >> 2).toString(16).toUpperCase().padStart(4, '0');

/** A synthetic patient wearing an Oxy_p: prints what the device would, at the pace that it would. */
export class SimulatedOxyP implements BytePort {
  private readonly patient: SyntheticPatient;
  private timer: NodeJS.Timeout | undefined;

  constructor(options: Omit<PatientOptions, 'rateHz'>) {
    this.patient = new SyntheticPatient({ ...options, rateHz: OXY_P_RATE_HZ });
  }

  start(listener: PortListener): void {
    const startMs = performance.now();
    let printed = 0;
    listener.onOpen();
    listener.onBytes(bytesOf(BOOT_LINES));
    this.timer = setInterval(() => {
      const due = Math.floor(((performance.now() - startMs) * OXY_P_RATE_HZ) / 1000);
      const { ir, red } = this.patient.next(Math.min(due - printed, MAX_CATCH_UP_SAMPLES));
      printed = due;
      listener.onBytes(bytesOf(Array.from(ir).flatMap((sample, i) => [lineOf(sample), lineOf(red[i]!)])));
    }, POLL_MS);
  }

  stop(): Promise<void> {
    clearInterval(this.timer);
    return Promise.resolve();
  }
}
