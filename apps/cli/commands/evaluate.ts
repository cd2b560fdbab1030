import { Command, Option } from 'commander';

export interface EvaluateFlags {
  format: 'table' | 'markdown' | 'json';
  report: string | false;
  method?: string;
  curve?: string;
  peers?: string;
}

export function evaluateCommand(): Command {
  return new Command('evaluate')
    .description('compare readings with a reference: a table, and a report with Bland-Altman and trend plots')
    .argument('<folder>', 'a set of recordings with its index.json, or a folder of such sets')
    .argument('[set...]', 'only these sets of the folder')
    .option('--method <names>', 'methods with commas between them, or "all"; the first is plotted')
    .option('--curve <file>', 'a curve from R to SpO2, as "oxiward calibrate" writes it')
    .addOption(
      new Option('--format <format>', 'of the table').choices(['table', 'markdown', 'json']).default('table'),
    )
    .option('--report <file>', 'where the HTML report goes', 'oxiward-evaluation.html')
    .option('--no-report', 'write no report')
    .option('--peers <file>', 'scores to show beside these: a CSV file with set, peer and within5')
    .action(async (folder: string, sets: string[], flags: EvaluateFlags) => {
      const { runEvaluate } = await import('./evaluate/run.js');
      await runEvaluate(folder, sets, flags);
    });
}
