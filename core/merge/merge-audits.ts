// The audit of a weight holds a mean and extremes, and its counts are texts. None of them adds up like a histogram.
import type { MetaObject } from '../output/meta-object.js';

const AUDIT_PATH = /^weight_audit_/;
const [SUM, MEAN, LEAST, GREATEST] = [1, 2, 3, 4];

/** Nothing unless these are audits. `selected` is the number of events that both are about together. */
export function mergeAudits(path: string, a: MetaObject, b: MetaObject, selected: number): MetaObject | undefined {
  if (!AUDIT_PATH.test(path)) return undefined;
  if (a.kind === 'text' && b.kind === 'text') return { kind: 'text', text: String(Number(a.text) + Number(b.text)) };
  if (a.kind === 'text' || b.kind === 'text') return undefined;
  // The audit of no events has NaN for all but its sum.
  if (Number.isNaN(a.sumw[MEAN])) return b;
  if (Number.isNaN(b.sumw[MEAN])) return a;
  const sumw = a.sumw.slice();
  sumw[SUM] += b.sumw[SUM];
  sumw[MEAN] = sumw[SUM] / selected;
  sumw[LEAST] = Math.min(a.sumw[LEAST], b.sumw[LEAST]);
  sumw[GREATEST] = Math.max(a.sumw[GREATEST], b.sumw[GREATEST]);
  return { ...a, sumw };
}
