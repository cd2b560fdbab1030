import { figure } from '../text-table.js';
import type { Figures } from './figures.js';
import { PROTOCOL } from './protocol.js';

export interface SetScores {
  set: string;
  recordingCount: number;
  /** By method; the first is the one shown in full. */
  figures: Record<string, Figures>;
  /** The best published score on the same windows. */
  peer?: { name: string; within5: number };
}

export interface ScoreTable {
  title: string;
  /** The first is the header. */
  rows: string[][];
}

const { firstSecond, everyS, windowS, closeBpm, farBpm } = PROTOCOL;

export const TABLE_KEY = [
  `Every ${everyS} s from second ${firstSecond}, a reading is compared with the reference's mean over the last ${windowS} s.`,
  `Within ${closeBpm}: % of all windows within ${closeBpm} bpm; an empty reading is a miss. MAE: mean absolute error of the answers, bpm.`,
  `Good: % of all windows marked good. Good but off: % of those more than ${farBpm} bpm off.`,
  'SpO2 RMS: error of the answers, points. SpO2 given: % of windows answered. Invented: seconds with a value but no finger.',
];

const spo2Cell = ({ spo2Rms, spo2Answered }: Figures): string =>
  spo2Rms === null ? '–' : `${figure(spo2Rms, 2)} (${figure(spo2Answered, 0)} %)`;

/** The first method's figures and, if there are several methods or peers, the comparisons. */
export function scoreTables(sets: SetScores[]): ScoreTable[] {
  const methods = Object.keys(sets[0]!.figures);
  const header = [
    'Set',
    'Files',
    'Windows',
    `Within ${closeBpm}`,
    'MAE',
    'Good',
    'Good but off',
    'SpO2 RMS',
    'SpO2 given',
    'Invented',
  ];
  const inFull = sets.map(({ set, recordingCount, figures }) => {
    const it = figures[methods[0]!]!;
    return [
      set,
      String(recordingCount),
      String(it.windows),
      figure(it.within5, 1),
      figure(it.mae, 2),
      figure(it.good, 1),
      figure(it.goodButOff10, 1),
      figure(it.spo2Rms, 2),
      figure(it.spo2Rms === null ? null : it.spo2Answered, 1),
      figure(it.invented, 0),
    ];
  });
  const tables = [{ title: `Method ${methods[0]!}`, rows: [header, ...inFull] }];
  const hasPeers = sets.some(({ peer }) => peer);
  if (methods.length === 1 && !hasPeers) return tables;

  // A row for each method and a column for each set that has the figure.
  const byMethod = (title: string, cell: (figures: Figures) => string, withPeers = false): ScoreTable[] => {
    const shown = sets.filter(({ figures }) => Object.values(figures).some((it) => cell(it) !== '–'));
    const rows = [
      ['Method', ...shown.map(({ set }) => set)],
      ...methods.map((method) => [method, ...shown.map(({ figures }) => cell(figures[method]!))]),
    ];
    if (withPeers) {
      rows.push(['best peer', ...shown.map(({ peer }) => figure(peer?.within5, 1))]);
      rows.push(['which is', ...shown.map(({ peer }) => peer?.name ?? '–')]);
    }
    return shown.length > 0 ? [{ title, rows }] : [];
  };
  return [
    ...tables,
    ...byMethod(
      `Pulse within ${closeBpm} bpm, % of all windows`,
      ({ within5 }) => figure(within5, 1),
      hasPeers,
    ),
    ...byMethod(`Marked good but more than ${farBpm} bpm off, %`, ({ goodButOff10 }) =>
      figure(goodButOff10, 1),
    ),
    ...byMethod('SpO2 RMS error in points (share of windows answered)', spo2Cell),
    ...byMethod('Seconds with a value but no finger', ({ invented }) => figure(invented, 0)),
  ];
}
