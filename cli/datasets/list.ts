import type { Dataset } from '../../core/datasets/dataset.js';
import type { PlannedSample } from '../../core/datasets/plan-samples.js';
import { filesOfDataset } from '../../core/datasets/resolve-samples.js';
import { groupOf } from '../../core/datasets/sample.js';
import { withoutCredentials } from '../../core/io/sources/location.js';
import { terminalLogger } from '../../app/terminal.js';
import { openManifest } from './open-manifest.js';

function inputOf({ fileList = [], fallbacks = [], directory, das }: Dataset): string {
  const patterns = fileList.length > 0 ? fileList : directory ? [directory] : fallbacks;
  const [first = '', ...more] = patterns.length > 0 ? patterns.map(({ text }) => withoutCredentials(text)) : das;
  return more.length > 0 ? `${first} (+${more.length})` : first;
}

function roleOf({ fields, dataset }: PlannedSample): string | undefined {
  if (dataset.estimateSign) return dataset.estimateSign > 0 ? 'estimate' : 'subtracted';
  if (dataset.replacedBy) return `replaced by ${dataset.replacedBy}`;
  return dataset.alternativeTo ? `variation ${fields.variation}` : fields.signal ? 'signal' : undefined;
}

const COLUMNS: Record<string, (sample: PlannedSample) => unknown> = {
  name: ({ name }) => name,
  dtype: ({ dtype }) => dtype,
  year: ({ fields }) => fields.year,
  era: ({ fields }) => fields.era,
  process: ({ fields }) => fields.process,
  group: groupOf,
  'xsec [pb]': ({ fields }) => fields.xsec,
  'lumi [/pb]': ({ fields }) => fields.lumi,
  role: roleOf,
  tags: ({ tags }) => tags.join(','),
  input: ({ source }) => inputOf(source),
};

/** Without the columns that would be empty. */
function tableOf(samples: readonly PlannedSample[]): string {
  const columns = Object.entries(COLUMNS)
    .map(([heading, cell]) => [heading, ...samples.map((sample) => String(cell(sample) ?? ''))])
    .filter(([, ...cells]) => cells.some(Boolean));
  const widths = columns.map((cells) => cells.reduce((width, { length }) => Math.max(width, length), 0));
  const lineAt = (row: number): string => columns.map((cells, i) => cells[row].padEnd(widths[i])).join('  ');
  return columns[0].map((_, row) => lineAt(row).trimEnd()).join('\n');
}

export async function listDatasets(
  source: string,
  overrides: readonly string[],
  options: { readonly files?: boolean; readonly json?: boolean },
): Promise<void> {
  const logger = terminalLogger();
  const { config, manifest, chosen } = openManifest(source, overrides, logger);
  const files = new Map<Dataset, string[]>();
  for (const dataset of options.files ? new Set(chosen.map((sample) => sample.source)) : []) {
    files.set(dataset, await filesOfDataset(dataset, manifest, config, logger));
  }
  if (options.json) {
    const described = chosen.map((sample) => {
      const { name, dtype, fields, tags } = sample;
      return { name, dtype, ...fields, group: groupOf(sample), tags, files: files.get(sample.source) };
    });
    console.log(JSON.stringify(described, undefined, 2));
  } else console.log(options.files ? [...files.values()].flat().join('\n') : tableOf(chosen));
}
