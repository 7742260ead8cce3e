import { InvalidArgumentError, type Command } from 'commander';
import type { ShowOptions } from '../../app/show-events.js';

function wholeNumber(text: string): number {
  if (!/^\d+$/.test(text)) throw new InvalidArgumentError('Give a whole number.');
  return Number(text);
}

export function registerShow(program: Command): void {
  program
    .command('show')
    .description('print the values of expressions for the first few events')
    .argument('<file>', 'a ROOT file: a path or a URL')
    .argument('<expression...>', 'such as "Jet.filter(j => j.pt > 30).pt"')
    .option('-n, --events <count>', 'how many events', wholeNumber, 5)
    .option('--first <entry>', 'the entry to begin at', wholeNumber, 0)
    .option('--tree <name>', 'the tree or RNTuple')
    .option('--config <config>', 'an analysis whose definitions, corrections and models the expressions may use')
    .action(async (file: string, expressions: string[], options: ShowOptions) => {
      const { HOST: host } = await import('../../api/host.js');
      const { showEvents } = await import('../../app/show-events.js');
      console.log(await showEvents(file, expressions, options, host));
    });
}
