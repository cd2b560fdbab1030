import { type CurveFit, figure, textTable } from '#libs/evaluation';
import type { Curve } from '#libs/oximetry';

const term = (weight: number, name: string): string =>
  `${weight < 0 ? '-' : '+'} ${Math.abs(weight)} ${name}`;

function formulaOf(curve: Curve): string {
  switch (curve.kind) {
    case 'linear':
      return `SpO2 = ${curve.intercept} ${term(curve.slope, 'R')}`;
    case 'quadratic':
      return `SpO2 = ${curve.c} ${term(curve.b, 'R')} ${term(curve.a, 'R²')}`;
    case 'lookup':
      return curve.points.map(({ ratio, spo2 }) => `R ${figure(ratio, 3)} = ${figure(spo2, 1)} %`).join(', ');
  }
}

export function fitSummary(fit: CurveFit): string {
  const { ratioSpan, spo2Span, crossValidation, uncertainty } = fit;
  const { folds, leftOut, bands } = crossValidation;
  const facts = [
    ['Curve', formulaOf(fit.curve)],
    [
      'Pairs',
      `${fit.pairCount}, with R from ${ratioSpan.min} to ${ratioSpan.max} and SpO2 from ${spo2Span.min} to ${spo2Span.max} %`,
    ],
  ];
  const errors = [
    ['RMS error', 'points'],
    [`  cross-validated, leaving out each ${leftOut} (${folds} fits)`, figure(crossValidation.rms, 2)],
    ['  on the fitted pairs', figure(fit.fittedRms, 2)],
    ['  of the stock curve', figure(fit.defaultCurveRms, 2)],
    ['', ''],
    ['Uncertainty of a reading', ''],
    ['  statistical (type A)', figure(uncertainty.statistical, 2)],
    ...uncertainty.stated.map(({ name, standardUncertainty }) => [
      `  ${name} (stated, type B)`,
      figure(standardUncertainty, 2),
    ]),
    ['  combined', figure(uncertainty.combined, 2)],
    [`  expanded, k = ${uncertainty.coverageFactor}`, figure(uncertainty.expanded, 2)],
  ];
  const byBand = [
    ['Reference', 'Pairs', 'Bias', 'RMS'],
    ...bands.map(({ min, max, pairCount, bias, rms }) => [
      `${min} to ${max} %`,
      String(pairCount),
      figure(bias, 2),
      figure(rms, 2),
    ]),
  ];
  const warnings = fit.warnings.map((warning) => `Warning: ${warning}\n`).join('');
  return [textTable(facts, [0, 1]), textTable(errors), textTable(byBand), warnings]
    .filter(Boolean)
    .join('\n');
}
