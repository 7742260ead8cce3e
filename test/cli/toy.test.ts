import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { openInput } from '../../core/io/open-input.js';
import { eventloom, succeed } from '../support/cli.js';
import { describeWithPeers, python, scratch } from '../support/environment.js';

let folder, printed;
beforeAll(() => {
  folder = scratch();
  printed = succeed(folder, 'toy', '.').stdout;
});

test('it writes its files, labelled as toys, and says how to normalise them', async () => {
  const names = ['atlas-ttbar', 'data', 'dy', 'h4l', 'htautau', 'signal', 'ttbar', 'ztautau', 'zz'];
  expect(readdirSync(folder)).toEqual(names.map((name) => `${name}.root`));
  expect(printed).toContain('dy.root: 30000 toy events, cross-section 4000 pb');
  const file = await openInput(join(folder, 'data.root'));
  expect(await file.list()).toContainEqual({ path: 'toy', className: 'TNamed', title: expect.stringMatching(/^Toy/) });
  expect((await file.openTable()).columnNames).not.toContain('genWeight');
  await file.close();
});

test('a folder that cannot be made is named', () => {
  const { status, stderr } = eventloom(folder, 'toy', 'dy.root/inside');
  expect([status, stderr]).toEqual([1, expect.stringContaining("dy.root/inside: Can't make this folder")]);
});

describeWithPeers('as uproot sees them', () => {
  let samples;
  beforeAll(() => {
    const code = `
import json, sys, awkward as ak, numpy as np, uproot
def describe(name):
    file = uproot.open(f'{sys.argv[1]}/{name}.root')
    events = file['Events'].arrays(filter_name=['nMuon', 'Muon_pt', 'Muon_eta', 'Muon_phi', 'genWeight'])
    pairs = events[events.nMuon == 2]
    pt, eta, phi = (ak.to_numpy(pairs['Muon_' + field]) for field in ('pt', 'eta', 'phi'))
    mass = np.sqrt(2 * pt.prod(axis=1) * (np.cosh(eta[:, 0] - eta[:, 1]) - np.cos(phi[:, 0] - phi[:, 1])))
    if name == 'data': return dict(pairs=len(pairs))
    total = float(ak.to_numpy(events.genWeight).sum(dtype='f8'))
    return dict(mass=float(np.median(mass)), pairs=float(ak.sum(pairs.genWeight)) / total,
                sums=[total, file['Runs']['genEventSumw'].array()[0]])
print(json.dumps({name: describe(name) for name in ('dy', 'ttbar', 'signal', 'data')}))`;
    samples = python(code, folder);
  });

  test('muon pairs peak at the masses of the Z and the signal', () => {
    expect([Math.round(samples.dy.mass), Math.round(samples.signal.mass)]).toEqual([91, 150]);
  });

  test('the Runs tree holds the sum of weights', () => {
    for (const { sums } of [samples.dy, samples.ttbar, samples.signal]) expect(sums[0]).toBe(sums[1]);
  });

  test('the data is the sum of the processes at their cross-sections', () => {
    const predicted = 5 * (4000 * samples.dy.pairs + 830 * samples.ttbar.pairs + 30 * samples.signal.pairs);
    expect(Math.abs(samples.data.pairs - predicted)).toBeLessThan(4 * Math.sqrt(predicted));
  });
});
