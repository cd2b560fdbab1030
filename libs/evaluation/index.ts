export { PLOT_INTERVALS, trendPlot } from './charts/trend-plot.js';
export * from './seconds.js';
export * from './text-table.js';
export * from './trend.js';
