import { booked, counts, planOf, report, sample, textsOf } from './support.js';

// The members shift the total of 100 by +2, -4, +4 and 0: the last does not reach this sample.
const MEMBERS = { pdf1: [60, 42], pdf2: [40, 56], pdf3: [52, 52] };
const totals = Object.fromEntries(Object.entries(MEMBERS).map(([name, [a, b]]) => [name, { global: a + b }]));
const SAMPLES = [
  sample('b', {}, booked('m', [50, 50], MEMBERS), counts('yields', { global: 100 }, totals)),
  sample('s', { signal: true }, booked('m', [1, 1], { pdf4: [1, 1.2], jesUp: [1, 2], jesDown: [2, 1] })),
];

test.each([
  ['envelope', 4],
  ['hessian', 6],
  ['replicas', Math.sqrt(35 / 3)],
])('the method %s acts alike in tables and, after rebinning, in the fit', async (method, size) => {
  const { read, messages } = await report(SAMPLES, {
    familyConfig: [{ name: 'pdf', method }],
    ...{ tableDirectory: '${out}', fitDirectory: '${out}', fitConfig: [{ histogram: 'm', rebin: 2 }] },
  });
  const [, , , up, down] = read('yields.csv').split('\n')[1].split(',');
  expect([up, down].map(Number)).toEqual([expect.closeTo(size, 9), expect.closeTo(size, 9)]);
  expect(JSON.parse(read('workspace.json')).channels[0].samples[0].modifiers[0]).toEqual({
    name: 'pdf',
    type: 'normsys',
    data: { hi: expect.closeTo(1 + size / 100, 9), lo: expect.closeTo(1 - size / 100, 9) },
  });
  expect(messages.join()).not.toContain('independent');
});

test('a family is drawn as one source', () => {
  const keys = { familyConfig: [{ name: 'pdf', method: 'envelope' }], plotConfig: [{ variations: true }] };
  const { plots } = planOf(SAMPLES, keys);
  expect(plots.map(({ path }) => path)).toEqual([
    'm',
    'variations/m_b_pdf',
    'variations/m_s_jes',
    'variations/m_s_pdf',
  ]);
  expect(textsOf(plots[1].draw())).toContain('pdfUp (+16.0%)pdfDown (−18.0%)');
});

test('numbered variations outside any family get a warning', async () => {
  const { messages } = await report(SAMPLES, { tableDirectory: '${out}' });
  expect(messages).toEqual([expect.stringContaining('the 4 variations pdf<number> as independent')]);
});

test.each([
  [[{ name: 'scale' }], /no variation "scale\*"/],
  [[{ name: 'pdf1' }], /only the member pdf1/],
  [[{ name: 'jes', members: 'pdf*' }], /called jesUp already/],
  [[{ name: 'pdf' }, { name: 'other', members: 'pdf1, jesUp' }], /pdf1 is a member of two families/],
])('%j is refused', (rows, message) => {
  expect(() => planOf(SAMPLES, { familyConfig: rows.map((row) => ({ ...row, method: 'envelope' })) })).toThrow(message);
});
