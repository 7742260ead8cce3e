import { mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { ConfigError, EventloomError, messageOf } from '../../core/errors.js';
import { packagePath, packageVersion } from '../../core/package-root.js';
import { knownKeys, schemaOfKeys } from '../key-reference.js';
import { writeToySamples } from '../toy/write-toy-samples.js';
import { fitToFile } from './fit-to-file.js';

const SCHEMA_FILE = 'eventloom.schema.json';

const forShell = (path: string): string => (/^[\w./-]+$/.test(path) ? path : `'${path.replaceAll("'", "'\\''")}'`);

function checkFree(folder: string): void {
  const found = statSync(folder, { throwIfNoEntry: false });
  if (!found || (found.isDirectory() && readdirSync(folder).every((name) => name === '.git'))) return;
  throw new ConfigError(`"${folder}" exists already.`, { hint: 'Name a new or an empty folder.' });
}

function writeFiles(folder: string, files: Readonly<Record<string, string>>): void {
  try {
    mkdirSync(folder, { recursive: true });
    for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text, { flag: 'wx' });
  } catch (cause) {
    throw new EventloomError(`Can't write here: ${messageOf(cause)}.`, { place: { file: folder }, cause });
  }
}

/** The words of the folder's name, in lower case. */
function wordsOf(folder: string): string[] {
  const spaced = basename(resolve(folder)).replace(/([a-z\d])([A-Z])/g, '$1 $2');
  return spaced.toLowerCase().match(/[a-z\d]+/g) ?? [];
}

const template = (path: string): string => readFileSync(packagePath('cfg', 'templates', path), 'utf8');

/** Gives what to tell the user. */
export async function initAnalysis(folder: string, from?: string, tree?: string): Promise<string> {
  checkFree(folder);
  const outputs = `output/${wordsOf(folder).join('-') || 'analysis'}`;
  const body =
    from === undefined
      ? template('analysis.yaml').replaceAll('output/example', outputs)
      : await fitToFile(from, tree, outputs);
  writeFiles(folder, {
    'analysis.yaml': `# yaml-language-server: $schema=${SCHEMA_FILE}\n${body}`,
    [SCHEMA_FILE]: `${schemaOfKeys(await knownKeys())}\n`,
    '.gitignore': 'output/\ntoy/\n',
  });
  if (from === undefined) writeToySamples(join(folder, 'toy'));
  return `Made ${folder}. To run it:\n  eventloom run ${forShell(join(folder, 'analysis.yaml'))}`;
}

export async function initPlugin(folder: string): Promise<string> {
  checkFree(folder);
  const words = wordsOf(folder);
  const name = words.join('-');
  if (!/^[a-z]/.test(name) || name === 'eventloom') {
    const hint = 'Begin it with a letter, as in "top-pt".';
    throw new ConfigError(`"${basename(folder)}" can't be the name of a plugin.`, { hint });
  }
  const meaningful = words.filter((word) => !['eventloom', 'plugin', 'manager'].includes(word));
  const stem = /^[a-z]/.test(meaningful[0] ?? '') ? meaningful : ['my', ...meaningful];
  let pascal = stem.map((word) => word[0].toUpperCase() + word.slice(1)).join('');
  const camel = (): string => pascal[0].toLowerCase() + pascal.slice(1);
  const topics = await knownKeys();
  if (topics.some(([title, settings]) => title === `${pascal}Manager` || `${camel()}Config` in settings)) {
    pascal = `My${pascal}`;
  }
  const names: Record<string, string> = {
    ExampleManager: `${pascal}Manager`,
    exampleConfig: `${camel()}Config`,
    'example-plugin': name,
    VERSION: packageVersion(),
  };
  const filled = (file: string): string =>
    template(`plugin/${file}`).replace(new RegExp(Object.keys(names).join('|'), 'g'), (word) => names[word]);
  const files = readdirSync(packagePath('cfg', 'templates', 'plugin'));
  writeFiles(folder, {
    ...Object.fromEntries(files.map((file) => [file.replace(/\.template$/, ''), filled(file)])),
    '.gitignore': 'node_modules/\n',
  });
  return [
    `Made ${folder}, with the manager ${names.ExampleManager}. To test it:`,
    `  eventloom exec ${forShell(join(folder, 'index.test.ts'))}`,
    `To use it, add its folder to "plugins" in a config, and rows to ${names.exampleConfig}.`,
  ].join('\n');
}
