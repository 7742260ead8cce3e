import { existsSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import type { MicroRow } from '../micro.js';

const VERSION = 1;

export const PEERS = ['rdataframe', 'coffea', 'uproot'] as const;
export const ENGINES = ['eventloom', ...PEERS] as const;
export type Peer = (typeof PEERS)[number];
export type Engine = (typeof ENGINES)[number];

export interface Run {
  readonly seconds: number;
  readonly cpuSeconds: number;
  readonly megabytes: number;
}

/** The runs of one engine on one case with one number of threads. */
export interface Series {
  readonly engine: Engine;
  readonly threads: number;
  /** When the benchmark that took these runs began. Series with the same time were interleaved. */
  readonly taken: string;
  readonly runs: Run[];
}

export interface CaseResult {
  readonly events: number;
  series: Series[];
  /** Seconds that the C library takes to decompress what the case reads. */
  floor?: number;
}

export interface Results {
  readonly version: number;
  machine: string;
  versions: Record<string, string>;
  readonly cases: Record<string, CaseResult>;
  readonly micro: Record<string, MicroRow[]>;
}

export function readResults(path: string): Results {
  if (!existsSync(path)) return { version: VERSION, machine: '', versions: {}, cases: {}, micro: {} };
  const results = JSON.parse(readFileSync(path, 'utf8')) as Results;
  if (results.version !== VERSION)
    throw new Error(`${path} has version ${results.version}, not ${VERSION}. Remove it.`);
  return results;
}

export function writeResults(path: string, results: Results): void {
  writeFileSync(`${path}.partial`, `${JSON.stringify(results)}\n`);
  renameSync(`${path}.partial`, path);
}

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export function seriesOf(results: Results, id: string, engine: Engine, threads = 1): Series | undefined {
  return results.cases[id]?.series.find((series) => series.engine === engine && series.threads === threads);
}

// What was not measured is NaN, which every figure derived from it inherits.

export function secondsOf(results: Results, id: string, engine: Engine, threads = 1): number {
  return median(seriesOf(results, id, engine, threads)?.runs.map((run) => run.seconds) ?? []);
}

export function megabytesOf(results: Results, id: string, engine: Engine, threads = 1): number {
  return median(seriesOf(results, id, engine, threads)?.runs.map((run) => run.megabytes) ?? []);
}

/** The least of a figure among the peers that have it. */
export function bestOfPeers(figureOf: (peer: Peer) => number): number {
  const figures = PEERS.map(figureOf).filter((figure) => !Number.isNaN(figure));
  return figures.length > 0 ? Math.min(...figures) : NaN;
}
