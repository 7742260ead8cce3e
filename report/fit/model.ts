import type { Axis } from '../../core/hist/histogram.js';
import type { Bins } from '../model/bins.js';

/** What one nuisance does to one process in one channel. */
export type Effect =
  | { readonly type: 'shape'; readonly up: Bins; readonly down: Bins }
  | { readonly type: 'rate'; readonly up: number; readonly down: number }
  | { readonly type: 'free' };

export interface FitProcess {
  readonly name: string;
  readonly isSignal: boolean;
  readonly nominal: Bins;
  /** By the name of the nuisance. */
  readonly effects: ReadonlyMap<string, Effect>;
}

/** What both the datacards and the workspace are written from. Every name is a plain word. */
export interface Channel {
  readonly name: string;
  readonly axis: Axis;
  readonly observed: Bins;
  /** Says so if some or all of `observed` is the expected background. */
  readonly note?: string;
  readonly processes: readonly FitProcess[];
  readonly binStatistics: boolean;
}

/** The range of the signal strength and of free normalisations. */
export const FACTOR_RANGE = [0, 10] as const;
