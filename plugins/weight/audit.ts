import type { Accumulator, Expression, OutputSink } from '../../core/index.js';

export interface AuditEntry {
  readonly name: string;
  readonly sumWeights: number;
  readonly meanWeight: number;
  readonly minWeight: number;
  readonly maxWeight: number;
  readonly negativeCount: number;
  readonly zeroCount: number;
}

export interface Statistics {
  count: number;
  sum: number;
  min: number;
  max: number;
  negative: number;
  zero: number;
}

/** Each value stands for `repeats` events. */
function addValues(statistics: Statistics, values: Float64Array, repeats = 1): void {
  let { sum, min, max, negative, zero } = statistics;
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    sum += value * repeats;
    if (value < min) min = value;
    if (value > max) max = value;
    negative += +(value < 0) * repeats;
    zero += +(value === 0) * repeats;
  }
  Object.assign(statistics, { count: statistics.count + values.length * repeats, sum, min, max, negative, zero });
}

/** Over the nominally selected events. Most factors are a constant that only its variations change. */
export function auditOf(weights: readonly (Expression | number)[]): Accumulator<Statistics[]> {
  const inputs = weights.filter((weight) => typeof weight !== 'number');
  return {
    title: 'weight audit',
    inputs,
    variations: false,
    fingerprint: () => ['weight audit', weights.map((weight) => (typeof weight === 'number' ? weight : 'input'))],
    create: () => weights.map(() => ({ count: 0, sum: 0, min: Infinity, max: -Infinity, negative: 0, zero: 0 })),
    fill: (state, { size, columns }) =>
      weights.forEach((weight, i) => {
        if (typeof weight === 'number') addValues(state[i], Float64Array.of(weight), size);
        else addValues(state[i], columns[inputs.indexOf(weight)].values as Float64Array);
      }),
    merge: (totals, parts) =>
      totals.forEach((total, i) => {
        for (const key of ['count', 'sum', 'negative', 'zero'] as const) total[key] += parts[i][key];
        total.min = Math.min(total.min, parts[i].min);
        total.max = Math.max(total.max, parts[i].max);
      }),
  };
}

/** Of no events, the mean and the extremes are NaN. */
export function auditEntry(name: string, { count, sum, min, max, negative, zero }: Statistics): AuditEntry {
  const [minWeight, maxWeight] = count > 0 ? [min, max] : [NaN, NaN];
  return {
    name,
    sumWeights: sum,
    meanWeight: sum / count,
    minWeight,
    maxWeight,
    negativeCount: negative,
    zeroCount: zero,
  };
}

/** The mean is of `count` events. */
export function putAudit(sink: OutputSink, entry: AuditEntry, count: number, isEventWeight: boolean): void {
  const path = `weight_audit_${entry.name}`;
  const axis = { label: '', bins: 4, lower: 0, upper: 4, binLabels: ['sum', 'mean', 'min', 'max'] };
  const sumw = Float64Array.of(0, entry.sumWeights, entry.meanWeight, entry.minWeight, entry.maxWeight, 0);
  sink.put(
    path,
    { kind: 'histogram', title: path, axes: [axis], entries: count, sumw, sumw2: new Float64Array(6) },
    { combine: 'statistics', perSample: true, role: isEventWeight ? 'eventWeightAudit' : 'weightAudit' },
  );
  for (const [ending, events] of Object.entries({ negCount: entry.negativeCount, zeroCount: entry.zeroCount })) {
    sink.put(`${path}_${ending}`, { kind: 'text', text: String(events) }, { combine: 'sum', perSample: true });
  }
}
