import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import type { Case } from './cases.js';
import { differences, EXACT, SCORE, SINGLE_PRECISION, type Histograms, type Tolerance } from './compare.js';
import type { Size } from './inputs.js';
import type { Engine, Peer } from './results.js';
import { dataPath } from './workspace.js';

/** These only compare stored values with round numbers, so precision does not matter. */
const WITHOUT_ARITHMETIC = ['task1', 'task2', 'task3', 'task4', 'skim'];
const SHOWN = 8;

function toleranceOf(work: Case, peer: Peer, histogram: string): Tolerance {
  if (WITHOUT_ARITHMETIC.includes(work.task)) return EXACT;
  if (peer !== 'rdataframe') return SINGLE_PRECISION;
  return histogram.includes('/bdt') ? SCORE : EXACT;
}

/** Keeps each engine's histograms on disk, so that a later run of ours alone is still compared with the peers'. */
export class Checks {
  constructor(private readonly size: Size) {}

  keep(id: string, engine: Engine, histograms: Histograms): void {
    writeFileSync(this.pathOf(id, engine), JSON.stringify(histograms));
  }

  /** Throws unless our histograms agree with all that are kept for the case. Gives the peers that they agree with. */
  verify(work: Case): Peer[] {
    const ours = this.kept(work.id, 'eventloom');
    if (!ours) return [];
    if (work.expected) this.refuse('what the case expects', this.unexpected(ours, work.expected));
    return work.peers.filter((peer) => {
      const theirs = this.kept(work.id, peer);
      if (theirs)
        this.refuse(
          peer,
          differences(ours, theirs, (name) => toleranceOf(work, peer, name)),
        );
      return theirs !== undefined;
    });
  }

  private unexpected(ours: Histograms, { count, including }: NonNullable<Case['expected']>): string[] {
    const found = Object.keys(ours).length;
    if (found !== count) return [`there are ${found} histograms, not ${count}`];
    const earlier = including && this.kept(including, 'eventloom');
    if (!earlier) return [];
    const common = Object.fromEntries(Object.entries(ours).filter(([name]) => name in earlier));
    return differences(common, earlier, () => EXACT);
  }

  private refuse(reference: string, problems: string[]): void {
    if (problems.length === 0) return;
    const lines = [`${problems.length} differences from ${reference}:`, ...problems.slice(0, SHOWN)];
    throw new Error(lines.join('\n  '));
  }

  private kept(id: string, engine: Engine): Histograms | undefined {
    const path = this.pathOf(id, engine);
    return existsSync(path) ? (JSON.parse(readFileSync(path, 'utf8')) as Histograms) : undefined;
  }

  private pathOf(id: string, engine: Engine): string {
    return dataPath('histograms', this.size, id, `${engine}.json`);
  }
}
