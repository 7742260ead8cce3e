import type { Command } from 'commander';
import type { PluginOptions } from '../key-reference.js';

function withPluginOptions(command: Command): Command {
  const append = (name: string, earlier: string[] = []): string[] => [...earlier, name];
  return command
    .option('--plugin <plugin>', 'include the keys of this file or package; may be repeated', append)
    .option('--config <config>', "include the keys of this config's plugins");
}

export function registerKeys(program: Command): void {
  withPluginOptions(program.command('keys'))
    .description('list the keys of a config, or explain some')
    .argument('[name...]', 'keys, or fields of their rows')
    .option('--markdown', 'print the whole reference in Markdown')
    .action(async (names: string[], options: PluginOptions & { markdown?: boolean }) => {
      const { explainKeys, knownKeys, listKeys, markdownOfKeys } = await import('../key-reference.js');
      const topics = await knownKeys(options);
      if (names.length > 0) console.log(explainKeys(topics, names));
      else console.log(options.markdown ? markdownOfKeys(topics) : listKeys(topics));
    });
}

export function registerSchema(program: Command): void {
  withPluginOptions(program.command('schema'))
    .description('print a JSON Schema of YAML configs, which gives editors completion')
    .action(async (options: PluginOptions) => {
      const { knownKeys, schemaOfKeys } = await import('../key-reference.js');
      console.log(schemaOfKeys(await knownKeys(options)));
    });
}
