import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { createCanvas, loadImage } from '@napi-rs/canvas';
import fc from 'fast-check';
import sax from 'sax';
import { Config } from '../../core/config/public.js';
import { checkReports } from '../../report/index.js';
import { poissonInterval } from '../../report/model/uncertainty.js';
import { planReports } from '../../report/plan.js';
import { mapFigure } from '../../report/plots/map-plot.js';
import { stackFigure } from '../../report/plots/stack-plot.js';
import { describeWithPeers, python } from '../support/environment.js';
import { booked, collectingLogger, histogram, planOf, report, resultsOf, sample, textsOf } from './support.js';

const SAMPLES = [
  sample('small', {}, booked('m', [1, 2, 3, 4], { idUp: [4, 2, 3, 4], idDown: [0, 2, 3, 4] })),
  sample('large', { xsec: 2, color: 'red' }, booked('m', [4, 4, 4, 4], { jesUp: [6, 3, 4, 4], jesDown: [5, 4, 4, 4] })),
  sample('higgs', { signal: true, label: 'H#rightarrow#mu#mu' }, booked('m', [0, 1, 1, 0])),
  sample('data_a', {}, booked('m', [10, 5, 0, 0])),
  sample('data_b', {}, booked('m', [8, 0, 0, 6])),
];

function figureOf(options = {}) {
  const { views, families } = planOf(SAMPLES, {});
  const [distribution] = views[0].distributions;
  const figure = stackFigure({ distribution, families, options, heading: { left: '', right: '' }, caption: [] });
  const ofKind = (kind, { layers } = figure) => layers.filter((layer) => layer.kind === kind);
  return { ...figure, ofKind };
}

describe('the stack', () => {
  test('has the largest background on top, the signal as a line and all data as one', () => {
    const { ofKind, ratio, yLabel } = figureOf();
    expect(ofKind('filled').map(({ values, color }) => [values, color])).toEqual([
      [[9, 10, 11, 12], '#ff0000'],
      [[1, 2, 3, 4], '#3f90da'],
    ]);
    expect(ofKind('line')[0].values).toEqual([0, 1, 1, 0]);
    expect(ofKind('points')[0].values).toEqual([18, 5, 0, 6]);
    expect(ofKind('points', ratio)[0].values).toEqual([2, 0.5, 0, 0.5]);
    expect(yLabel).toBe('Events / 1 GeV');
  });

  test('has a band of the statistical error and the largest shift of each source, in quadrature', () => {
    const [{ low, high }] = figureOf().ofKind('band');
    // The variance of the first bin is 1 + 2² × 4. There id gives +3 and -1, and both sides of jes rise: by 4 and 2.
    expect(high[0]).toBeCloseTo(9 + Math.sqrt(17 + 3 ** 2 + 4 ** 2), 12);
    expect(low[0]).toBeCloseTo(9 - Math.sqrt(17 + 1 ** 2), 12);
  });

  test('is rebinned, divided by the width, or normalised', () => {
    expect(figureOf({ rebin: 2 }).ofKind('points')[0].values).toEqual([23, 6]);
    expect(figureOf({ edges: [0, 1, 3], overflow: true, perWidth: true }).ofKind('points')[0].values).toEqual([
      18, 5.5,
    ]);
    expect(figureOf({ normalize: true }).ofKind('line')[1].values).toEqual([0.1, 0.2, 0.3, 0.4]);
    expect(figureOf({ stackSignal: true }).ofKind('filled')[0].values).toEqual([9, 11, 12, 12]);
    expect(figureOf({ signalScale: 10 }).ofKind('line')[0].values).toEqual([0, 10, 10, 0]);
  });
});

test('a map is rebinned along both axes', () => {
  const axes = [histogram([0, 0, 0, 0]).axes[0], histogram([0, 0]).axes[0]];
  const sumw = Float64Array.from(
    [
      [100, 0, 0, 0, 0, 0],
      [0, 1, 2, 3, 4, 0],
      [0, 5, 6, 7, 8, 0],
      [0, 0, 0, 0, 0, 0],
    ].flat(),
  );
  const valuesWith = (options) =>
    mapFigure({ distribution: { name: 'map' }, options, caption: [] }, [], { axes, sumw }).values;
  expect(valuesWith({})).toEqual([1, 2, 3, 4, 5, 6, 7, 8]);
  expect(valuesWith({ rebin: 2, overflow: true })).toEqual([114, 22]);
  expect(valuesWith({ edges: [0, 1, 4], perWidth: true })).toEqual([1, 3, 5, 7]);
});

describeWithPeers('Poisson errors', () => {
  test("are scipy's Garwood interval", () => {
    const counts = [0, 1, 2, 10, 199, 200, 5000];
    const code = `
import json
from scipy.stats import gamma, norm
print(json.dumps([[gamma.ppf(norm.cdf(-1), n) if n else 0, gamma.ppf(norm.cdf(1), n + 1)] for n in [${counts}]]))`;
    python(code).forEach((interval, i) => {
      expect(poissonInterval(counts[i])).toEqual(interval.map((end) => expect.closeTo(end, 2)));
    });
  });
});

describe('the list of plots', () => {
  const pathsOf = (samples, keys = {}) => planOf(samples, keys).plots.map(({ path }) => path);

  test('has each era and their sum, each with its luminosity', () => {
    const samples = [
      sample('a', { year: 2017, lumi: 41_500 }, booked('m', [1])),
      sample('b', { year: 2018, lumi: 59_800 }, booked('m', [1])),
    ];
    const { plots } = planOf(samples, { plotStyleConfig: { energy: '13 TeV' } });
    expect(plots.map(({ path, draw }) => [path, textsOf(draw()).match(/(\d{4}, )?\d\S* fb.*TeV\)/)[0]])).toEqual([
      ['m', expect.stringContaining('101 fb−1 (13 TeV)')],
      ['eras/2017/m', '2017, 41.5 fb−1 (13 TeV)'],
      ['eras/2018/m', '2018, 59.8 fb−1 (13 TeV)'],
    ]);
    expect(pathsOf(samples, { plotConfig: [{ eras: false }] })).toEqual(['m']);
  });

  test('has the variations on request, and a later row overrides an earlier one', () => {
    const plotConfig = [
      { skip: true, variations: true },
      { histograms: 'm', skip: false },
    ];
    expect(pathsOf(SAMPLES, { plotConfig })).toEqual([
      'm',
      'variations/m_background_id',
      'variations/m_background_jes',
    ]);
  });

  test('has a map of two axes for each role, and a projection onto each of three', () => {
    const cube = (axes) => {
      const sumw = new Float64Array(3 ** axes).fill(1);
      return { ...histogram([1]), axes: Array(axes).fill(histogram([1]).axes[0]), sumw, sumw2: sumw };
    };
    const samples = ['mc', 'data'].map((name) => sample(name, {}, booked('two', cube(2)), booked('three', cube(3))));
    expect(pathsOf(samples)).toEqual(['two_mc', 'two_data', 'three_axis1', 'three_axis2', 'three_axis3']);
    const [{ nominal }] = planOf(samples, {}).views[0].distributions[1].contents.values();
    expect([...nominal.sumw]).toEqual([9, 9, 9]);
  });

  test('gives every plot a file of its own inside the folder', () => {
    const samples = [sample('a', {}, booked('../m', [1]), booked('pt', [1]), booked('pT', [1]))];
    expect(pathsOf(samples)).toEqual(['_./m', 'pt', 'pT_2']);
  });
});

test('no legend covers a histogram, and nothing leaves the picture', () => {
  const values = fc.array(
    fc.oneof(
      fc.constant(0),
      fc.double({ min: -3, max: 9, noNaN: true }).map((x) => 10 ** x),
    ),
    {
      minLength: 6,
      maxLength: 6,
    },
  );
  fc.assert(
    fc.property(fc.array(values, { minLength: 1, maxLength: 25, size: 'max' }), fc.boolean(), (contents, log) => {
      const samples = contents.map((bins, i) => sample(`process${i}`, {}, booked('m', bins)));
      const { shapes, width, height } = planOf(samples, { plotConfig: [{ log }] }).plots[0].draw();
      const points = shapes.flatMap((shape) => shape.lines?.flat() ?? shape.centres ?? [shape.at]);
      expect(points.filter(([x, y]) => !(x >= 0 && x <= width && y >= 0 && y <= height))).toEqual([]);
      // The first shape is the outline of the whole stack: a step for each bin between two points on the floor.
      const steps = shapes[0].lines[0].slice(1, -1);
      for (const { at, width } of shapes.filter(({ text }) => text?.startsWith('process'))) {
        for (let i = 0; i < steps.length; i += 2) {
          if (steps[i + 1][0] > at[0] && steps[i][0] < at[0] + width) expect(at[1]).toBeLessThan(steps[i][1]);
        }
      }
    }),
    { seed: 1, numRuns: 60 },
  );
});

test('a plot is written in each format, and hostile labels stay text', async () => {
  const samples = [sample('a', { label: '<b>&_%\uffff', color: '#123456' }, booked('m', [5]))];
  const { out, read } = await report(samples, { plotDirectory: '${out}', plotFormats: 'svg, png, pdf' });
  expect(readdirSync(out).sort()).toEqual(['m.pdf', 'm.png', 'm.svg']);
  expect(read('m.pdf')).toMatch(/^%PDF-.*%%EOF/s);

  const texts = [];
  Object.assign(sax.parser(true), { ontext: (text) => texts.push(text.trim()) }).write(read('m.svg'));
  expect(texts).toContain('<b>&_%');

  const image = await loadImage(join(out, 'm.png'));
  const context = createCanvas(image.width, image.height).getContext('2d');
  context.drawImage(image, 0, 0);
  expect([...context.getImageData(image.width / 2, 0.7 * image.height, 1, 1).data]).toEqual([0x12, 0x34, 0x56, 255]);
});

describe('errors', () => {
  test.each([
    [{ plotConfig: [{ histograms: 'n' }] }, /no histogram "n".*Did you mean "m"/s],
    [{ plotConfig: [{ rebin: 3 }] }, /3 does not divide its 4 bins/],
    [{ plotConfig: [{ edges: [0, 1.4, 4] }] }, /no edge at 1.4.*nearest is 1/s],
    [{ plotConfig: [{ logX: true }] }, /begins above 0/],
    [{ plotConfig: [{ log: true, min: 0 }] }, /above 0/],
    [{ plotConfig: [{ sample: 'mc', log: true }] }, /can't be limited to samples/],
    [{ plotStyleConfig: { palette: ['tael'] } }, /"tael" of the palette is unknown/],
  ])('%j is refused before any event is read', async (keys, message) => {
    const empty = SAMPLES.map((one) => {
      const fields = { ...one.sample.fields, sum_weights: undefined };
      return { ...one, events: 0, sample: { ...one.sample, fields } };
    });
    const config = Config.fromObject({ reportFile: 'report.html', ...keys });
    await expect(checkReports(resultsOf(empty), config, collectingLogger())).rejects.toThrow(message);
  });

  test('processes with different bins are not stacked', () => {
    const samples = [sample('a', {}, booked('m', [1])), sample('b', {}, booked('m', histogram([1], { upper: 2 })))];
    expect(() => planOf(samples, {})).toThrow('"m" has other bins in b than in a');
  });

  test('a group cannot be partly a signal, and is warned of two labels', () => {
    const group = (a, b) => [a, b].map((fields, i) => sample(`s${i}`, { group: 'g', ...fields }, booked('m', [1])));
    expect(() => planOf(group({ signal: true }, {}), {})).toThrow('s0 is a signal but s1 is not');
    const logger = collectingLogger();
    planReports(resultsOf(group({ label: 'A' }, { label: 'B' })), Config.fromObject({}), logger);
    expect(logger.messages).toEqual([expect.stringContaining('differ in their label')]);
  });
});
