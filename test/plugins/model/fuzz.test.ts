import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { EventloomError } from '../../../core/index.js';
import { scratch } from '../../support/environment.js';
import { DUMP, LIGHTGBM, LWTNN, LWTNN_GRAPH, scoreFile, tmvaXml, xgboostDocument } from './support.js';

const RUNS = Number(process.env.EVENTLOOM_FUZZ_RUNS ?? 200);

function toUbjson(value) {
  const string = (text) => `i${String.fromCharCode(text.length)}${text}`;
  if (typeof value === 'string') return `S${string(value)}`;
  if (typeof value === 'boolean') return value ? 'T' : 'F';
  if (typeof value === 'number') return `d${Buffer.from(Float32Array.of(value).buffer).swap32().toString('latin1')}`;
  if (Array.isArray(value)) return `[#i${String.fromCharCode(value.length)}${value.map(toUbjson).join('')}`;
  return `{${Object.entries(value)
    .map(([key, item]) => string(key) + toUbjson(item))
    .join('')}}`;
}

const position = fc.noBias(fc.nat(1e6));
const NUMBERS = [
  '-1',
  '0',
  '1',
  '2',
  '3',
  '0.5',
  '-7',
  '1e999',
  '4294967296',
  '99999999',
  'NaN',
  'null',
  '[]',
  '""',
  '',
];
const mutation = fc.oneof(
  fc.tuple(position, fc.constantFrom(...NUMBERS)).map(([pick, replacement]) => (text) => {
    const found = [...text.matchAll(/-?[\d.]+/g)];
    const { index = 0, 0: old = '' } = found[pick % found.length] ?? {};
    return text.slice(0, index) + replacement + text.slice(index + old.length);
  }),
  fc.tuple(position, fc.nat(255)).map(([pick, byte]) => (text) => {
    const at = pick % text.length;
    return text.slice(0, at) + String.fromCharCode(byte) + text.slice(at + 1);
  }),
  fc.tuple(position, fc.integer({ min: -40, max: 400 })).map(([pick, skipped]) => (text) => {
    const at = pick % text.length;
    return text.slice(0, at) + text.slice(Math.max(0, at + skipped));
  }),
);

test.each(
  Object.entries({
    json: JSON.stringify(xgboostDocument()),
    ubjson: toUbjson(xgboostDocument()),
    DUMP,
    LIGHTGBM,
    tmva: tmvaXml(),
    LWTNN,
    LWTNN_GRAPH,
  }),
)('damage to %s gives scores or an explained refusal', async (_, text) => {
  const folder = scratch();
  let files = 0;
  const score = (content) => {
    const path = join(folder, String(files++));
    writeFileSync(path, content, 'latin1');
    return scoreFile(
      path,
      [
        [0, 1, null],
        [9, null, 2],
      ],
      ['a', 'b'],
    );
  };
  expect((await score(text))[0]).toHaveLength(3);
  let refused = 0;
  const property = fc.asyncProperty(fc.array(mutation, { minLength: 1, maxLength: 3 }), async (mutations) => {
    await score(mutations.reduce((damaged, mutate) => mutate(damaged), text)).catch((error) => {
      if (!(error instanceof EventloomError)) throw error;
      refused++;
    });
  });
  await fc.assert(property, { seed: 1, numRuns: RUNS });
  expect(refused).toBeGreaterThan(RUNS / 4);
});
