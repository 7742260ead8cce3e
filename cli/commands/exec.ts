import type { Command } from 'commander';

export function registerExec(program: Command): void {
  program
    .command('exec')
    .description('run a TypeScript or JavaScript file that uses the Analyzer or the test kit')
    .argument('<script>', 'the file; it needs no build step and no installed copy of eventloom')
    .argument('[arguments...]', 'what it finds in process.argv; put -- before any that begin with a dash')
    .action(async (script: string, args: string[]) => {
      const { HOST: host } = await import('../../api/host.js');
      const { executeScript } = await import('../../app/execute-script.js');
      await executeScript(script, args, host);
    });
}
