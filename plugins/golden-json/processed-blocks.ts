import { EventloomError, openInput, type Accumulator, type InputRead, type Logger } from '../../core/index.js';
import { BlockSet, type RunBlocks } from './block-set.js';

const BLOCK_TREE = 'LuminosityBlocks';
const FILES_AT_ONCE = 8;
export const IDENTITY = ['run', 'luminosityBlock'];

export type BlocksByRun = Map<number, Set<number>>;

function add(blocks: BlocksByRun, run: number, block: number): void {
  blocks.set(run, (blocks.get(run) ?? new Set<number>()).add(block));
}

/** The blocks of all events, before any cut. */
export const blocksOfEvents: Accumulator<BlocksByRun> = {
  title: 'luminosity blocks',
  inputs: IDENTITY,
  selection: [],
  variations: false,
  fingerprint: () => 'luminosity blocks',
  create: () => new Map(),
  fill(state, { size, columns }) {
    const [runs, blocks] = columns.map(({ values }) => values as Float64Array);
    for (let i = 0; i < size; i++) {
      if (i === 0 || blocks[i] !== blocks[i - 1] || runs[i] !== runs[i - 1]) add(state, runs[i], blocks[i]);
    }
  },
  merge: (total, part) => part.forEach((blocks, run) => blocks.forEach((block) => add(total, run, block))),
};

/** A block counts towards the luminosity even if none of its events was recorded, or kept by a skim. */
export async function addListedBlocks(
  blocks: BlocksByRun,
  inputs: readonly InputRead[],
  logger: Logger,
): Promise<void> {
  const waiting = [...inputs];
  const work = async (): Promise<void> => {
    for (let input = waiting.pop(); input; input = waiting.pop()) {
      // The events have all been read by now, and are worth more than this list.
      await addBlocksOfFile(blocks, input.location).catch((error: unknown) => {
        if (!(error instanceof EventloomError)) throw error;
        logger.warn(`processedLumiFile lacks the blocks without events of one file. ${error.message}`);
      });
    }
  };
  await Promise.all(Array.from({ length: FILES_AT_ONCE }, work));
}

async function addBlocksOfFile(blocks: BlocksByRun, location: string): Promise<void> {
  const file = await openInput(location);
  try {
    if (!(await file.list()).some(({ path }) => path === BLOCK_TREE)) return;
    const table = await file.openTable(BLOCK_TREE);
    if (table.entries === 0) return;
    const [runs, numbers] = await Promise.all(IDENTITY.map((name) => table.read(name, 0, table.entries)));
    for (let i = 0; i < table.entries; i++) add(blocks, Number(runs.values[i]), Number(numbers.values[i]));
  } finally {
    await file.close();
  }
}

export function renderUnion(parts: readonly (readonly RunBlocks[])[]): string {
  return new BlockSet(parts.flat()).toString();
}
