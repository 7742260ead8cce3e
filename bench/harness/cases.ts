import { writeFileSync } from 'node:fs';
import { stringify } from 'yaml';
import { packagePath } from '../../core/package-root.js';
import { manyHistograms, overSamples, samples, weighted } from './generated-configs.js';
import { inputsOf, repeated, type InputFile, type Size } from './inputs.js';
import { PEERS, type Peer } from './results.js';
import { benchPath, dataPath } from './workspace.js';

/** The most important first, so that a run that is cut short has measured those. */
export const SUITES = ['start', 'zlib', 'full', 'lzma', 'zstd', 'files', 'skim', 'rntuple', 'growth', 'micro'] as const;
export const ADL_TASKS = [1, 2, 3, 4, 5, 6, 7, 8].map((number) => `task${number}`);
export const RNTUPLE_TASKS = ['task1', 'task3', 'task7'];

/** How often each task reads the file, so that starting takes less than a tenth of every engine's run. */
const READINGS = { lzma: [24, 8, 4, 6, 4, 2, 2, 2], zstd: [40, 14, 8, 12, 6, 2, 3, 4] };
/** 20 in each of 4 regions, nominally and in 50 variations. */
const FULL_HISTOGRAMS = 20 * 4 * 51;

/** One piece of work that engines are timed on. */
export interface Case {
  /** `suite/name` */
  readonly id: string;
  /** What the peers call the work. */
  readonly task: string;
  readonly config: string;
  /** Further settings for Eventloom. */
  readonly keys?: readonly string[];
  readonly inputs: readonly InputFile[];
  readonly peers: readonly Peer[];
  readonly threads: readonly number[];
  /** Fewer runs than usual, unless the benchmark is thorough. */
  readonly mostRuns?: number;
  /** Its time is compared with that of the case before it, so the two take turns. */
  readonly isPaired?: boolean;
  /** The config names its own inputs. */
  readonly hasManifest?: boolean;
  /** Also time the bare decompression. */
  readonly hasFloor?: boolean;
  /** On so few events some histograms are empty; the same task is compared on more events in another case. */
  readonly onlyTimed?: boolean;
  /** Without a peer: how many histograms there must be, and an earlier case whose histograms must be among them. */
  readonly expected?: { readonly count: number; readonly including?: string };
}

function written(size: Size, name: string, content: object): string {
  const path = dataPath('configs', size, `${name}.yaml`);
  writeFileSync(path, stringify(content));
  return path;
}

export function casesOf(size: Size): Case[] {
  const inputs = inputsOf(size);
  const shared = (id: string, task: string, files: InputFile[], more: Partial<Case> = {}): Case => {
    const config = ADL_TASKS.includes(task)
      ? packagePath('analyses', 'adl', `${task}.yaml`)
      : benchPath('analyses', `${task}.yaml`);
    return { id, task, config, inputs: files, peers: PEERS, threads: [1], ...more };
  };
  const alone = (id: string, content: object, files: InputFile[], more: Partial<Case>): Case =>
    shared(id, id, files, { config: written(size, id, content), peers: [], ...more });
  const long = (codec: keyof typeof READINGS): Case[] =>
    ADL_TASKS.map((task, index) => {
      const files = repeated(inputs[codec][0], size === 'quick' ? 1 : READINGS[codec][index]);
      return shared(`${codec}/${task}`, task, files, { hasFloor: true, mostRuns: 3 });
    });
  const half = inputs.small.slice(0, inputs.small.length / 2);
  const sampled = (id: string, split: boolean, including?: string): Case =>
    alone(id, overSamples(written(size, `${id}-manifest`, samples(half, split))), half, {
      hasManifest: true,
      expected: { count: 1, including },
    });
  const many = (id: string, histograms: number, variations: number, files: InputFile[], including?: string): Case =>
    alone(id, manyHistograms(histograms, variations), files, {
      expected: { count: histograms * (variations + 1), including },
    });
  const briefly = (cases: Case[], mostRuns = 3): Case[] => cases.map((work) => ({ ...work, mostRuns }));
  const fullPeers: Peer[] = ['rdataframe', 'coffea'];
  const filePeers: Peer[] = ['rdataframe', 'uproot'];

  return [
    shared('start/adl', 'task3', inputs.tiny, { onlyTimed: true }),
    shared('start/full', 'full', inputs.tiny, { onlyTimed: true, peers: fullPeers }),
    ...briefly([
      shared('start/skim', 'skim', inputs.tiny, { onlyTimed: true, peers: filePeers }),
      shared('start/rntuple', 'task3', inputs.tinyRntuple, { onlyTimed: true, peers: filePeers }),
    ]),
    shared('start/forty', 'task3', inputs.forty),
    many('start/many', 100, 100, inputs.forty),
    ...ADL_TASKS.map((task) => shared(`zlib/${task}`, task, inputs.zlib, { threads: [1, 2], hasFloor: true })),
    shared('full/analysis', 'full', inputs.tenth, { threads: [1, 2], peers: fullPeers }),
    shared('full/withCutflows', 'full', inputs.tenth, {
      keys: ['nMinusOne=true', 'regionCutflows=true'],
      isPaired: true,
      peers: [],
      expected: { count: FULL_HISTOGRAMS, including: 'full/analysis' },
    }),
    ...long('lzma'),
    ...long('zstd'),
    // The Python peers take most of a second to open each of these files.
    shared('files/twenty', 'task3', inputs.small.slice(0, inputs.small.length / 10)),
    shared('files/twoHundred', 'task3', inputs.small, { peers: ['rdataframe'] }),
    ...briefly([
      sampled('files/oneSample', false),
      sampled('files/manySamples', true, 'files/oneSample'),
      shared('skim/tenth', 'skim', inputs.tenth, { peers: filePeers }),
    ]),
    ...briefly([shared('skim/whole', 'skim', inputs.zlib, { peers: [], onlyTimed: true })], 1),
    ...briefly([
      ...RNTUPLE_TASKS.map((task) => shared(`rntuple/${task}`, task, inputs.rntuple, { peers: filePeers })),
      shared('growth/task7', 'task7', inputs.tenth, { peers: ['rdataframe'] }),
      many('growth/usual', 100, 12, inputs.cluster),
    ]),
    alone('growth/nominal', weighted(0), inputs.tenth, { expected: { count: 5 } }),
    alone('growth/weights', weighted(25), inputs.tenth, {
      isPaired: true,
      expected: { count: 5 * 51, including: 'growth/nominal' },
    }),
    ...briefly(
      [
        many('growth/histograms', 1000, 12, inputs.cluster, 'growth/usual'),
        many('growth/variations', 100, 120, inputs.cluster, 'growth/usual'),
      ],
      1,
    ),
  ];
}
