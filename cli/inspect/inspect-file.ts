import picomatch from 'picomatch';
import { BadFileError, ConfigError, suggestName } from '../../core/errors.js';
import { openInput, type InputFile } from '../../core/io/open-input.js';
import { aligned, counted, listColumns, printable, summarise } from './listing.js';

type Filter = (name: string) => boolean;

function filterOf(pattern: string): Filter {
  if (!/[*?]/.test(pattern)) return (name) => name.toLowerCase().includes(pattern.toLowerCase());
  return picomatch(pattern, { dot: true, bash: true, nocase: true, nonegate: true, noextglob: true });
}

class Inspection {
  readonly sections: string[][] = [];
  /** These come last, so that they stay on the screen after a thousand columns. */
  readonly summaries: string[] = [];
  readonly allNames: string[] = [];

  constructor(
    private readonly file: InputFile,
    private readonly isWanted: Filter,
  ) {}

  async addTable(name: string, kind: string): Promise<void> {
    const table = await this.file.openTable(name);
    const columns = table.columnNames.filter(this.isWanted).flatMap((column) => table.describe(column) ?? []);
    for (const column of table.columnNames) this.allNames.push(column);
    if (columns.length > 0) this.sections.push([`Columns of ${name}`, ...listColumns(columns)]);
    this.summaries.push(...summarise(table, kind, columns));
  }

  async addObjects(tables: readonly string[]): Promise<void> {
    const objects = (await this.file.list()).filter(({ path }) => !tables.includes(path));
    if (objects.length === 0) return;
    for (const { path } of objects) this.allNames.push(path);
    const rows = objects
      .filter(({ path }) => this.isWanted(path))
      .map(({ path, className, title }) => [path, className, title]);
    if (rows.length > 0) this.sections.push(['Objects', ...aligned(rows)]);
    this.summaries.push(counted(objects.length, tables.length > 0 ? 'other object' : 'object'));
  }
}

export async function inspectFile(location: string, patterns: readonly string[], tree?: string): Promise<void> {
  const filters = patterns.map(filterOf);
  const file = await openInput(location);
  try {
    const inspection = new Inspection(file, (name) => filters.length === 0 || filters.some((matches) => matches(name)));
    const tables = await file.tables();
    // One damaged tree does not hide the rest of the file.
    let damage: BadFileError | undefined;
    if (tree !== undefined) {
      await inspection.addTable(tree, tables.find(({ name }) => name === tree.split(';')[0])?.kind ?? 'tree');
    } else {
      for (const { name, kind } of tables) {
        await inspection.addTable(name, kind).catch((error: unknown) => {
          if (!(error instanceof BadFileError)) throw error;
          damage ??= error;
          inspection.summaries.push(`${name}: ${kind}, unreadable`);
        });
      }
      await inspection.addObjects(tables.map(({ name }) => name));
    }
    const { sections, summaries, allNames } = inspection;
    const blocks = [...sections, summaries.length > 0 ? summaries : ['The file holds no objects.']];
    console.log(blocks.map((lines) => lines.map(printable).join('\n')).join('\n\n'));
    if (damage) throw damage;
    const idle = patterns.find((_, index) => !allNames.some((name) => filters[index](name)));
    if (idle !== undefined) {
      throw new ConfigError(`No name matches "${idle}"`, {
        place: { file: file.location },
        hint: suggestName(idle, allNames),
      });
    }
  } finally {
    await file.close();
  }
}
