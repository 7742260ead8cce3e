import { cpSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { eventloom, succeed } from '../support/cli.js';
import { describeWithPeers, python, ROOT, scratch } from '../support/environment.js';

const folder = scratch();
const read = (path) => readFileSync(join(folder, path), 'utf8');
const yieldOf = (table, label) =>
  Number(
    read(table)
      .split('\n')
      .find((line) => line.startsWith(label))
      .split(',')[1],
  );
let run;

beforeAll(() => {
  cpSync(join(ROOT, 'analyses/z-peak'), folder, { recursive: true });
  succeed(folder, 'toy', 'output/toy');
  run = succeed(folder, 'run', 'analysis.yaml', 'plotFormats=svg');
});

test('the example runs without a warning, and ends by naming its report', () => {
  expect(run.stderr).toBe('');
  expect(run.stdout).toMatch(/\nReport: output\/z-peak\/report.html\n$/);
  expect(read('output/z-peak/report.html')).toContain('<td>dataset_manifest.hash</td>');
  // Before any cut, simulation totals cross-section times luminosity: 4000 pb × 5/pb.
  expect(yieldOf('output/z-peak/tables/cutflow_weighted.csv', 'total')).toBeCloseTo(20_000, 6);
});

test('so does its form for a single file', () => {
  expect(succeed(folder, 'run', 'minimal.yaml').stderr).toBe('');
  expect(read('output/z-peak/minimal.html')).toContain('<figcaption>mass</figcaption>');
});

describeWithPeers('pyhf', () => {
  test('validates the workspace, and finds the signal that the toy data hold', () => {
    const code = `
import json, sys, pyhf
workspace = pyhf.Workspace(json.load(open(sys.argv[1])), validate=True)
model = workspace.model()
data = workspace.data(model)
best, least = pyhf.infer.mle.fit(data, model, return_fitted_val=True)
_, without = pyhf.infer.mle.fixed_poi_fit(0, data, model, return_fitted_val=True)
print(json.dumps([best[model.config.poi_index], float(without - least) ** 0.5]))`;
    const [strength, significance] = python(code, join(folder, 'output/z-peak/fit/workspace.json'));
    // Some 45 events of signal measure the strength to about 0.2.
    expect(Math.abs(strength - 1)).toBeLessThan(0.4);
    expect(significance).toBeGreaterThan(3);
  });
});

describe('eventloom plot', () => {
  const plot = (config, tables, ...more) =>
    eventloom(
      folder,
      'plot',
      config,
      'plotDirectory=',
      'fitDirectory=',
      'reportFile=',
      `tableDirectory=${tables}`,
      ...more,
    );

  test('gives what the run gave', () => {
    const outputs = ['plotDirectory=again/plots', 'plotFormats=svg', 'fitDirectory=again/fit', 'reportFile='];
    expect(succeed(folder, 'plot', 'analysis.yaml', ...outputs, 'tableDirectory=again/tables').stderr).toBe('');
    const files = readdirSync(join(folder, 'again'), { recursive: true }).filter((path) => path.includes('.'));
    expect(files).toEqual(expect.arrayContaining(['plots/top/mass.svg', 'tables/yields.tex', 'fit/shapes_top.root']));
    for (const path of files) expect(read(`again/${path}`)).toBe(read(`output/z-peak/${path}`));
  });

  test('takes a new cross-section and label, and needs no event file', () => {
    const manifest = read('samples.yaml').replace('xsec: 30, label: X', 'xsec: 90, label: Y');
    writeFileSync(join(folder, 'other.yaml'), manifest.replaceAll('output/toy', 'gone'));
    expect(plot('analysis.yaml', 'scaled', 'datasetManifest=other.yaml').stderr).toMatch(
      /^Some event files are not at hand.*\nThe manifest has changed/,
    );
    expect(yieldOf('scaled/yields.csv', 'Y')).toBeCloseTo(3 * yieldOf('output/z-peak/tables/yields.csv', 'X'), 9);
  });

  test('warns of a cut that has changed since the run', () => {
    writeFileSync(join(folder, 'changed.yaml'), read('analysis.yaml').replace('mass > 60', 'mass > 70'));
    expect(plot('changed.yaml', 'stale').stderr).toMatch(/^warning: .* the change of cutflowConfig \(mass\)\./);
  });

  test('says what it lacks, and leaves nothing behind', () => {
    const failure = (status, message) => ({ status, stdout: '', stderr: expect.stringContaining(message) });
    expect(plot('analysis.yaml', 'none', 'metaFile=absent.root')).toEqual(failure(1, 'no meta file absent.root'));
    expect(plot('analysis.yaml', '')).toEqual(failure(2, 'nothing to draw into'));
    expect(existsSync(join(folder, 'none'))).toBe(false);
  });
});
