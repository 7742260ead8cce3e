import { mkdirSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { EventloomError, messageOf } from '../../core/errors.js';
import { RootFileWriter } from '../../core/io/write/root-file-writer.js';
import { layOutTree } from '../../core/io/write/tree-layout.js';
import { TreeWriter } from '../../core/io/write/tree-writer.js';
import { textObject } from '../../core/io/write/write-text.js';
import { ATLAS_NTUPLE } from './atlas-branches.js';
import { detect } from './detector.js';
import { HIGGS_PROCESSES } from './higgs.js';
import { collection, GENERATED, RECONSTRUCTED, scalars, TAUS, type ToyBranch, type ToyEvent } from './nano-branches.js';
import { PROCESSES, type Process } from './processes.js';
import { Random } from './random.js';

/** Of the toy data, in 1/pb. They hold every process at its cross-section, so the signal strength is 1. */
export const LUMINOSITY = 5;

const LABEL = 'Toy events made up by Eventloom: neither measured nor a physics simulation';
const CLUSTER_BLOCKS = 20;
const NTUPLE_EVENTS = 6000;
const BLOCK_EVENTS = 250;
const DATA_RUNS = { first: 300_001, blocks: 25 };
/** Beyond 32 bits, as real ones are. */
const FIRST_DATA_EVENT = 5_000_000_001;

interface ToySample {
  readonly path: string;
  readonly events: number;
  /** In pb; absent for the data. */
  readonly crossSection?: number;
}

/** For NanoAOD's nine pairs of scales, each halved, kept or doubled, with the factorisation scale changing faster. */
function scaleWeights(recoil: number): number[] {
  const renormalisation = 0.03 + 0.08 * Math.tanh(recoil / 100);
  const factorisation = -0.04 + 0.05 * Math.tanh(recoil / 200);
  // Multiples of 1/4096 are stored exactly, so their sums agree with the Runs tree.
  const weightOf = (i: number): number =>
    (1 + renormalisation * (1 - Math.floor(i / 3))) * (1 + factorisation * (1 - (i % 3)));
  return [0, 1, 2, 3, 4, 5, 6, 7, 8].map((i) => Math.round(4096 * weightOf(i)) / 4096);
}

function simulatedEvent(random: Random, process: Process, index: number): ToyEvent {
  const collision = process.collide(random);
  return {
    run: 1,
    luminosityBlock: 1 + Math.floor(index / BLOCK_EVENTS),
    number: 1 + index,
    detected: detect(random, collision),
    genWeight: process.crossSection * (random.chance(process.negativeWeightFraction) ? -1 : 1),
    scaleWeights: scaleWeights(collision.recoil),
  };
}

const TOTAL_CROSS_SECTION = PROCESSES.reduce((sum, { crossSection }) => sum + crossSection, 0);

function dataEvent(random: Random, index: number): ToyEvent {
  let rest = random.uniform(0, TOTAL_CROSS_SECTION);
  const process = PROCESSES.find(({ crossSection }) => (rest -= crossSection) < 0) ?? PROCESSES[0];
  const block = Math.floor(index / BLOCK_EVENTS);
  return {
    run: DATA_RUNS.first + Math.floor(block / DATA_RUNS.blocks),
    luminosityBlock: 1 + (block % DATA_RUNS.blocks),
    number: FIRST_DATA_EVENT + 7 * index,
    detected: detect(random, process.collide(random)),
    genWeight: 1,
    scaleWeights: [],
  };
}

function writeTree<Entry>(
  file: RootFileWriter,
  name: string,
  branches: ToyBranch<Entry>[],
  blocks: Iterable<Entry[]>,
): void {
  const tree = new TreeWriter(file, layOutTree(name, branches), LABEL);
  let count = 0;
  for (const entries of blocks) {
    tree.append({ size: entries.length, columns: branches.map((branch) => branch.columnOf(entries)) });
    if (++count % CLUSTER_BLOCKS === 0) tree.endCluster();
  }
  tree.close();
}

interface Run {
  readonly run: number;
  count: number;
  sumw: number;
  sumw2: number;
  readonly scaleSums: number[];
}

const RUN_NUMBER = scalars<Pick<Run, 'run'>>({ run: ['uint32', ({ run }) => run] });
const RUN_SUMS = [
  ...scalars<Run>({
    genEventCount: ['int64', (run) => run.count],
    genEventSumw: ['float64', (run) => run.sumw],
    genEventSumw2: ['float64', (run) => run.sumw2],
  }),
  ...collection('LHEScaleSumw', (run: Run) => run.scaleSums.map((sum) => sum / run.sumw), {
    '': ['float64', (x) => x],
  }),
];

function writeSample(
  file: RootFileWriter,
  events: number,
  isData: boolean,
  further: readonly ToyBranch<ToyEvent>[],
  eventAt: (index: number) => ToyEvent,
): void {
  const runs: Run[] = [];
  const blocks: ToyEvent[] = [];
  const tally = (event: ToyEvent, index: number): ToyEvent => {
    if (index % BLOCK_EVENTS === 0) blocks.push(event);
    if (runs.at(-1)?.run !== event.run) runs.push({ run: event.run, count: 0, sumw: 0, sumw2: 0, scaleSums: [] });
    const run = runs[runs.length - 1];
    run.count++;
    run.sumw += event.genWeight;
    run.sumw2 += event.genWeight ** 2;
    event.scaleWeights.forEach((weight, i) => (run.scaleSums[i] = (run.scaleSums[i] ?? 0) + weight * event.genWeight));
    return event;
  };
  function* eventBlocks(): Generator<ToyEvent[]> {
    for (let start = 0; start < events; start += BLOCK_EVENTS) {
      const length = Math.min(BLOCK_EVENTS, events - start);
      yield Array.from({ length }, (_, i) => tally(eventAt(start + i), start + i));
    }
  }
  writeTree(file, 'Events', [...RECONSTRUCTED, ...(isData ? [] : GENERATED), ...further], eventBlocks());
  const blockBranches = RECONSTRUCTED.filter(({ name }) => name === 'run' || name === 'luminosityBlock');
  writeTree(file, 'LuminosityBlocks', blockBranches, [blocks]);
  writeTree<Run>(file, 'Runs', [...RUN_NUMBER, ...(isData ? [] : RUN_SUMS)], [runs]);
}

function writeFile(path: string, fill: (file: RootFileWriter) => void): void {
  const temporary = `${path}.${process.pid}.partial`;
  const file = new RootFileWriter(temporary, { algorithm: 'zlib', level: 1 }, path);
  try {
    file.put('toy', textObject(LABEL));
    fill(file);
    file.close();
  } finally {
    file.discard();
  }
  renameSync(temporary, path);
}

function writeNtuple(folder: string, random: Random, share: number): ToySample {
  const source = PROCESSES.find(({ name }) => name === 'ttbar')!;
  const [path, events] = [join(folder, 'atlas-ttbar.root'), Math.ceil(share * NTUPLE_EVENTS)];
  const all = Array.from({ length: events }, (_, index) => simulatedEvent(random, source, index));
  writeFile(path, (file) => writeTree(file, 'reco', [...ATLAS_NTUPLE], [all]));
  return { path, events, crossSection: source.crossSection };
}

/** Writes the same files every time. With a `share` below 1, that part of each sample. */
export function writeToySamples(folder: string, share = 1): ToySample[] {
  try {
    mkdirSync(folder, { recursive: true });
  } catch (error) {
    throw new EventloomError(`Can't make this folder: ${messageOf(error)}.`, { place: { file: folder } });
  }
  const samples = [...PROCESSES, undefined, ...HIGGS_PROCESSES].map((source, seed): ToySample => {
    const random = new Random(seed + 1);
    const events = Math.ceil(share * (source?.events ?? random.poisson(LUMINOSITY * TOTAL_CROSS_SECTION)));
    const path = join(folder, `${source?.name ?? 'data'}.root`);
    const further = source && HIGGS_PROCESSES.includes(source) ? TAUS : [];
    const eventAt = (index: number): ToyEvent =>
      source ? simulatedEvent(random, source, index) : dataEvent(random, index);
    writeFile(path, (file) => writeSample(file, events, !source, further, eventAt));
    return { path, events, crossSection: source?.crossSection };
  });
  return [...samples, writeNtuple(folder, new Random(samples.length + 1), share)];
}
