import type { Combination } from '../../core/results/sum.js';
import { withRole, type MetaEntry } from '../../core/results/entry.js';
import type { SampleResults } from '../../core/results/results.js';
import { verbatim } from '../text/tlatex.js';
import type { Quantity, Row, Table } from './table.js';

function auditRows(sample: string, entries: readonly MetaEntry[]): Row[] {
  const countAt = (wanted: string): Quantity | undefined => {
    const object = entries.find(({ path }) => path === wanted)?.object;
    return object?.kind === 'text' ? { value: Number(object.text) } : undefined;
  };
  const audits = [...withRole(entries, 'weightAudit'), ...withRole(entries, 'eventWeightAudit')];
  return audits.map(({ path, object }, i) => ({
    label: verbatim(`${sample}: ${path.replace(/^weight_audit_/, '')}`),
    cells: [
      ...[...object.sumw.subarray(1, 5)].map((value) => (Number.isNaN(value) ? undefined : { value })),
      countAt(`${path}_negCount`),
      countAt(`${path}_zeroCount`),
    ],
    ruled: i === 0,
  }));
}

/** For each sample, before any scaling. */
export function auditTables(samples: readonly SampleResults[]): Table[] {
  const rows = samples.flatMap(({ sample, entries }) => auditRows(sample.name, entries));
  const columns = ['Weight', 'Sum', 'Mean', 'Smallest', 'Largest', 'Negative', 'Zero'].map(verbatim);
  return rows.length > 0
    ? [{ name: 'weights', title: 'Weights of the selected events, before normalisation', columns, rows }]
    : [];
}

/** What each sample of a manifest was scaled by. */
export function normalisationTables(samples: readonly SampleResults[], all: Combination['normalisations']): Table[] {
  const rows = samples.flatMap(({ sample: { name, fields } }): Row[] => {
    const { factor, sumOfWeights, origin } = all.get(name) ?? {};
    if (sumOfWeights === undefined) return [];
    const others = [fields.filter_efficiency, fields.kfac, fields.extra_scale].map((one) => Number(one ?? 1));
    const values = [fields.xsec, fields.lumi, others[0] * others[1] * others[2], sumOfWeights, factor];
    const cells = values.map((value) => (value === undefined ? undefined : { value: Number(value) }));
    return [{ label: verbatim(`${name} (${origin})`), cells }];
  });
  const columns = [
    'Sample (source of the sum)',
    'Cross-section [pb]',
    'Luminosity [1/pb]',
    'Further factors',
    'Sum of weights',
    'Scale',
  ].map(verbatim);
  return rows.length > 0 ? [{ name: 'normalisation', title: 'Normalisation of the simulation', columns, rows }] : [];
}
