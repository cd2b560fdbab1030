import { blandAltmanChart } from '../charts/bland-altman.js';
import { COLOURS, escaped, type Point } from '../charts/chart.js';
import { PLOT_INTERVALS, trendChart } from '../charts/trend-plot.js';
import { clockOf } from '../seconds.js';
import { figure } from '../text-table.js';
import { Trend } from '../trend.js';
import { type Agreement, agreementOf, answeredOf, figuresOf } from './figures.js';
import { compare, PROTOCOL, referenceAt, type ScoredMeasure, type Trial } from './protocol.js';
import { type ScoreTable, TABLE_KEY } from './tables.js';

export interface SetTrials {
  set: string;
  /** What the set says of its signal and its reference. */
  about: [label: string, text: string][];
  trials: Trial[];
}

const MEASURES = { pulseBpm: ['Pulse', 'bpm'], spo2: ['SpO2', '%'] } as const;
const SHOWN_RECORDINGS = 6;

const STYLE = `
body{font:15px/1.5 system-ui,sans-serif;color:${COLOURS.reference};background:#fff;max-width:1000px;margin:32px auto;padding:0 16px}
h1{font-size:28px;margin:0}h2{margin:48px 0 8px;padding-top:16px;border-top:2px solid ${COLOURS.grid}}h3{font-size:15px;margin:24px 0 6px}
.scroll{overflow-x:auto}table{border-collapse:collapse;font-variant-numeric:tabular-nums;white-space:nowrap}
th,td{padding:4px 12px;text-align:right;border-bottom:1px solid ${COLOURS.grid}}th{color:${COLOURS.faint};font-size:13px}
tr>:first-child{text-align:left;padding-left:0}a{color:${COLOURS.good}}
.note,figcaption,summary span{color:${COLOURS.faint};font-size:13px}p{margin:6px 0}
.plots{display:flex;flex-wrap:wrap;gap:20px}figure{margin:12px 0 0;max-width:490px}figcaption{padding-left:44px}
svg{max-width:100%;height:auto;display:block}i{font-style:normal}i+i{margin-left:12px}
details{border-bottom:1px solid ${COLOURS.grid};padding:4px 0}summary{cursor:pointer}summary span{margin-left:10px}
`;

const swatch = (colour: keyof typeof COLOURS, label: string): string =>
  `<i style="color:${COLOURS[colour]}">■</i> ${label}`;
const signed = (value: number): string => figure(value, 1).replace(/^(?=.*[1-9])(?=\d)/, '+');
const limitsOf = ({ bias, lower, upper }: Agreement): string =>
  `bias ${signed(bias)}, limits ${signed(lower)} to ${signed(upper)}`;
const anchorOf = (set: string): string => `set-${encodeURIComponent(set)}`;

function tableHtml({ title, rows: [header = [], ...body] }: ScoreTable, sets: string[]): string {
  const linked = (text: string): string =>
    sets.includes(text) ? `<a href="#${escaped(anchorOf(text))}">${escaped(text)}</a>` : escaped(text);
  const rowHtml = (cells: string[], tag: string): string =>
    `<tr>${cells.map((cell) => `<${tag}>${linked(cell)}</${tag}>`).join('')}</tr>`;
  return `<h3>${escaped(title)}</h3><div class="scroll"><table>${rowHtml(header, 'th')}${body.map((row) => rowHtml(row, 'td')).join('')}</table></div>`;
}

/** All answers, and beside them the good ones, whose spread the outliers would otherwise flatten. */
function agreementHtml(trials: Trial[], measure: ScoredMeasure): string {
  const all = trials.flatMap((trial) => compare(trial, measure));
  const [name, unit] = MEASURES[measure];
  const views = {
    'all answers': answeredOf(all),
    'good only': answeredOf(all).filter(({ isGood }) => isGood),
  };
  const figures = Object.entries(views).map(([view, shown]) => {
    const agreement = agreementOf(shown);
    if (!agreement) return '';
    const chart = blandAltmanChart(shown, agreement, `${name}, ${view}`, unit);
    const caption = `${shown.length} of ${all.length} windows: ${limitsOf(agreement)}`;
    return `<figure>${chart.toSvg()}<figcaption>${caption}</figcaption></figure>`;
  });
  return figures.join('');
}

function trendsHtml({ readings, reference, durationS }: Trial): string {
  const trend = new Trend(Math.max(1, Math.ceil(durationS / PLOT_INTERVALS)));
  for (const reading of readings) trend.add(reading);
  const stepS = Math.ceil(trend.stepS / PROTOCOL.everyS) * PROTOCOL.everyS;
  const seconds = Array.from({ length: Math.floor(durationS / stepS) }, (_, i) => (i + 1) * stepS);
  const measures: ScoredMeasure[] = readings.some(({ spo2 }) => spo2 !== null)
    ? ['pulseBpm', 'spo2']
    : ['pulseBpm'];
  const truthOf = (measure: ScoredMeasure): Point[] =>
    reference ? seconds.map((second) => [second, referenceAt(reference, measure, second)]) : [];
  return measures.map((measure) => trendChart(trend, measure, durationS, truthOf(measure)).toSvg()).join('');
}

function recordingsHtml(trials: Trial[]): string {
  const ranked = trials
    .map((trial) => ({ trial, figures: figuresOf([trial]) }))
    .sort(
      (a, b) =>
        (a.figures.within5 ?? 101) - (b.figures.within5 ?? 101) ||
        (b.figures.invented ?? 0) - (a.figures.invented ?? 0),
    );
  const items = ranked.map(({ trial, figures: { within5, good, invented } }, rank) => {
    const pulse =
      within5 === null
        ? 'no reference pulse'
        : `${figure(within5, 1)} % within ${PROTOCOL.closeBpm} bpm, ${figure(good, 1)} % good`;
    const verdict = invented === null ? pulse : `no finger, ${invented} s with a value`;
    const summary = `<summary>${escaped(trial.name)}<span>${clockOf(trial.durationS)}, ${verdict}</span></summary>`;
    return `<details${rank === 0 ? ' open' : ''}>${summary}${trendsHtml(trial)}</details>`;
  });
  const [shown, folded] = [items.slice(0, SHOWN_RECORDINGS), items.slice(SHOWN_RECORDINGS)];
  const rest =
    folded.length > 0
      ? `<details><summary>${folded.length} more</summary>${folded.join('\n')}</details>`
      : '';
  return shown.join('\n') + rest;
}

/** One set's part of the report, so that its readings need not be kept. */
export function reportSection({ set, about, trials }: SetTrials): string {
  const key = [
    swatch('good', 'good'),
    swatch('doubtful', 'doubtful'),
    swatch('none', 'no value'),
    swatch('reference', 'reference'),
  ];
  return [
    `<h2 id="${escaped(anchorOf(set))}">${escaped(set)}</h2>`,
    ...about.map(([label, text]) => `<p class="note"><b>${escaped(label)}.</b> ${escaped(text)}</p>`),
    `<p class="note">${key.join('')}</p>`,
    `<div class="plots">${agreementHtml(trials, 'pulseBpm')}${agreementHtml(trials, 'spo2')}</div>`,
    '<h3>Recordings, worst first</h3>',
    recordingsHtml(trials),
  ].join('\n');
}

/** A page that needs no script and no other file. */
export function reportPage(analysis: string, tables: ScoreTable[], sections: Map<string, string>): string {
  return [
    '<!doctype html><html lang="en"><head><meta charset="utf-8">',
    '<meta name="viewport" content="width=device-width,initial-scale=1">',
    `<title>Oxiward evaluation</title><style>${STYLE}</style></head><body>`,
    '<h1>Oxiward evaluation</h1>',
    `<p>${escaped(analysis)} Agreement with another oximeter is not accuracy against arterial blood.</p>`,
    ...tables.map((table) => tableHtml(table, [...sections.keys()])),
    `<p class="note" style="margin-top:16px">${TABLE_KEY.map(escaped).join('<br>')}<br>`,
    'In the Bland-Altman plots the solid line is the bias and the dashed ones are the 95 % limits of agreement. ',
    'Windows overlap and share subjects, so the limits describe these recordings and are no confidence interval.</p>',
    ...sections.values(),
    '</body></html>\n',
  ].join('\n');
}
