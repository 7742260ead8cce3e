// What reading a key took from the config, whatever files, syntax and layout held it. Fingerprints are made of this.
import { Expression } from '../expr/expression.js';
import type { ConfigNode } from './node.js';

export type Traced =
  | { readonly kind: 'value' | 'label'; readonly name: string; readonly text: string }
  | { readonly kind: 'file'; readonly name: string; readonly path: string }
  | {
      readonly kind: 'row';
      readonly name: string;
      /** What its `sample=` says. */
      readonly samples?: readonly string[];
      readonly items: readonly Traced[];
    };

/** Without the blanks that change nothing. */
export function compacted(expression: string): string {
  return expression
    .trim()
    .replace(/("[^"]*"|'[^']*')|(?<=\w)(\s+)(?=\w)|\s+/g, (_, text?: string, gap?: string) =>
      gap ? ' ' : (text ?? ''),
    );
}

export function tracedText(value: unknown, node: ConfigNode): string {
  if (value instanceof Expression) return compacted(value.text);
  const isPlain = typeof value !== 'object' && typeof value !== 'function';
  return isPlain ? String(value) : node.kind === 'scalar' ? node.text : '';
}
