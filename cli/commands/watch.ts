import { InvalidArgumentError, type Command } from 'commander';

const RUNNER = 'watch-runner';

function port(text: string): number {
  if (!/^\d+$/.test(text) || Number(text) > 65535) throw new InvalidArgumentError('Give a number up to 65535.');
  return Number(text);
}

export function registerWatch(program: Command): void {
  program
    .command('watch')
    .description('run an analysis again whenever a file of it is saved, and show its report in a browser')
    .argument('<config>', 'the main config: key=value text, or YAML')
    .argument('[key=value...]', 'overrides of its main keys')
    .option('--port <number>', 'the port of the report on this machine; 0 is any', port)
    .action(async (path: string, overrides: string[], options: { port?: number }) => {
      const flags = program.opts().verbose ? ['--verbose'] : [];
      const { watch } = await import('../../app/watch/watch.js');
      await watch(path, [...flags, RUNNER, '--', path, ...overrides], options.port);
    });
  program
    .command(RUNNER, { hidden: true })
    .argument('<config>')
    .argument('[key=value...]')
    .action(async (path: string, overrides: string[]) => {
      const [{ serveRuns }, { HOST }] = [await import('../../app/watch/runner.js'), await import('../../api/host.js')];
      serveRuns(path, overrides, HOST);
    });
}
