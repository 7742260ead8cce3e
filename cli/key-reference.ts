import { Analysis } from '../core/analysis/analysis.js';
import { Config } from '../core/config/config.js';
import { spellingsOf, type Field, type Settings } from '../core/config/field.js';
import { jsonSchemaOf } from '../core/config/json-schema.js';
import { markdownReference, terminalReference } from '../core/config/reference.js';
import { ConfigError, suggestName } from '../core/errors.js';
import { HOST } from '../api/host.js';
import { GENERAL_SETTINGS } from '../app/load-analysis.js';

export interface PluginOptions {
  readonly plugin?: readonly string[];
  readonly config?: string;
}

/** Keys, under a topic or the name of their manager. */
type Topics = readonly (readonly [title: string, settings: Settings])[];

const settingsOf = (topics: Topics): Settings[] => topics.map(([, settings]) => settings);
const isSupported = ([, { definition }]: [string, Field<unknown>]): boolean => !('not' in definition.schema);
const width = (): number => Math.min(process.stdout.columns || 100, 120);

export async function knownKeys({ plugin = [], config }: PluginOptions = {}): Promise<Topics> {
  const plugins = plugin.map((text) => ({ text, folders: [process.cwd()], place: { file: 'command line' } }));
  const analysis = await Analysis.load(config ? Config.load(config) : Config.fromObject({}), HOST, { plugins });
  const ofManagers = analysis.activeManagers.map(({ type, settings }) => [type.name, settings] as const);
  return [...Object.entries(GENERAL_SETTINGS), ...ofManagers];
}

/** A line for each key. */
export function listKeys(topics: Topics): string {
  const column = Math.max(...settingsOf(topics).flatMap((settings) => Object.keys(settings).map((key) => key.length)));
  const lineOf = ([key, { definition }]: [string, Field<unknown>]): string => {
    const line = `  ${key.padEnd(column)}  ${(definition.help ?? definition.type).split(/(?<=\.) /)[0]}`;
    return line.length > width() ? `${line.slice(0, width() - 3)}...` : line;
  };
  const blocks = topics
    .map(([title, settings]) => [title, ...Object.entries(settings).filter(isSupported).map(lineOf)])
    .filter((lines) => lines.length > 1);
  return [...blocks.map((lines) => lines.join('\n')), '"eventloom keys NAME" explains a key and its fields.'].join(
    '\n\n',
  );
}

export function explainKeys(topics: Topics, names: readonly string[]): string {
  const keys = settingsOf(topics).flatMap((settings) => Object.entries(settings));
  const fieldsOf = ({ definition: { fields = {} } }: Field<unknown>): string[] =>
    Object.entries(fields).flatMap(([name, field]) => [...spellingsOf(name, field), ...fieldsOf(field)]);
  const meant = names.flatMap((name) => {
    const own = keys.filter(([key, field]) => spellingsOf(key, field).includes(name));
    const found = own.length > 0 ? own : keys.filter(([, field]) => fieldsOf(field).includes(name));
    if (found.length > 0) return found.map(([key]) => key);
    const hint =
      suggestName(
        name,
        keys.map(([key]) => key),
      ) ?? "For a plugin's keys, add --plugin or --config.";
    throw new ConfigError(`There is no key "${name}".`, { hint });
  });
  return [...new Set(meant)]
    .map((key) => terminalReference(settingsOf(topics), key, width()))
    .join('\n')
    .trimEnd();
}

export function markdownOfKeys(topics: Topics): string {
  const introduction =
    'Every key of a config, as `eventloom keys --markdown` prints them from their declarations. ' +
    '[Config files](config.md) describes the syntax.';
  return `# Keys\n\n${introduction}\n\n${markdownReference(settingsOf(topics)).trimEnd()}`;
}

export function schemaOfKeys(topics: Topics): string {
  return JSON.stringify(jsonSchemaOf(settingsOf(topics)), undefined, 1);
}
