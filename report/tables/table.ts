import type { RichText } from '../text/tlatex.js';

/** A number with its uncertainties. A value of NaN is blinded. */
export interface Quantity {
  readonly value: number;
  /** How many to show, where no uncertainty decides it. */
  readonly decimals?: number;
  readonly stat?: number;
  readonly syst?: { readonly up: number; readonly down: number };
}

/** A text is shown as it is. */
export type Cell = Quantity | string | undefined;

export interface Row {
  readonly label: RichText;
  /** Undefined where there is nothing to say. */
  readonly cells: readonly Cell[];
  /** Draws a rule above the row. */
  readonly ruled?: boolean;
}

export interface Table {
  /** Its file name, without an extension. */
  readonly name: string;
  readonly title: string;
  /** The first is that of the labels. */
  readonly columns: readonly RichText[];
  readonly rows: readonly Row[];
}

/** A quantity as text, rounded to the second digit of its statistical uncertainty. */
export interface Rounded {
  readonly value: string;
  readonly stat?: string;
  readonly syst?: { readonly up: string; readonly down: string };
}

export function rounded({ value, decimals, stat, syst }: Quantity): Rounded {
  const places = stat ? Math.min(12, Math.max(0, 1 - Math.floor(Math.log10(stat)))) : decimals;
  if (places === undefined) return { value: String(Number.isInteger(value) ? value : Number(value.toPrecision(6))) };
  const fixed = (number: number): string => number.toFixed(places).replace(/^-(?=[0.]*$)/, '');
  const varies = syst && (syst.up > 0 || syst.down > 0);
  return {
    value: fixed(value),
    stat: stat ? fixed(stat) : undefined,
    syst: varies ? { up: fixed(syst.up), down: fixed(syst.down) } : undefined,
  };
}
