// What a row of a workflow is, and the fields that many share.
import { ConfigError, expression, flag, list, text } from '../../core/index.js';
import type { Config, Frame, Logger, Row, Sample, Settings } from '../../core/index.js';
import type { CorrectionManager } from '../correction/correction-manager.js';

/** The columns that the collection's own file names, for the rows that leave them out. */
export interface Wiring {
  readonly ptColumn: string;
  readonly correctedPtColumn: string;
  readonly runColumn?: string;
  readonly lumiColumn?: string;
  readonly eventColumn?: string;
}

export interface Target<Steps> {
  readonly steps: Steps;
  readonly wiring: Wiring;
  readonly corrections: CorrectionManager;
  readonly frame: Frame;
  readonly config: Config;
  readonly logger: Logger;
  readonly sample: Sample;
}

export interface Action<Steps> {
  readonly fields: Settings;
  readonly run: (row: object, target: Target<Steps>) => void;
}

export type Actions<Steps> = Readonly<Record<string, Action<Steps>>>;

export function actionOn<Steps>() {
  return <S extends Settings>(fields: S, run: (row: Row<S>, target: Target<Steps>) => unknown): Action<Steps> => ({
    fields,
    run: (row, target) => void run(row as Row<S>, target),
  });
}

export const name = text();
export const blank = text().optional();
export const strings = list(text()).default([]);
export const inputs = list(expression()).default([]);
export const correction = text().alias('correctionName');
export const applyToMass = flag().default(false);

export const SIDES = ['up', 'down'] as const;

export function required(value: string | undefined, field: string): string {
  if (value !== undefined) return value;
  throw new ConfigError(`This entry lacks "${field}".`);
}
