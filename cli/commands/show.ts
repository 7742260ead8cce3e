import { InvalidArgumentError, type Command } from 'commander';

function wholeNumber(text: string): number {
  if (!/^\d+$/.test(text)) throw new InvalidArgumentError('Give a whole number.');
  return Number(text);
}

export interface ShowOptions {
  readonly events: number;
  readonly first: number;
  readonly tree?: string;
  readonly config?: string;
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
      const { showEvents } = await import('../show-events.js');
      console.log(await showEvents(file, expressions, options));
    });
}
