import { readdirSync } from 'node:fs';
import { basename } from 'node:path';
import { describeWithData, describeWithDataAndPeers, python, sharedData } from '../../../support/environment.js';
import { readDigests, readLists, runScript, withTable } from './columns.js';

const NESTED_THREE_DEEP = /^METAssoc_AnalysisMETAux\.overlap|^map_int32_vector_(vector|set)_int16\.second/;
/** uproot takes these member-wise links for whole objects, and calls this `int` unsigned. They are checked below. */
const MISREAD_BY_UPROOT = /^METAssoc_AnalysisMETAux\.jetLink|^evt\.N$/;
/** uproot rounds these otherwise than ROOT does. */
const PACKED_FLOATS = 'uproot-double32-float16.root';

describeWithDataAndPeers('the trees of other people', () => {
  test('every branch reads as uproot reads it, bit for bit', async () => {
    const names = readdirSync(sharedData('')).filter((name) => name.endsWith('.root') && name !== PACKED_FLOATS);
    let compared = 0;
    for (const [path, trees] of Object.entries(runScript('uproot_digests.py', ...names.map(sharedData)))) {
      for (const [tree, all] of Object.entries(trees)) {
        const columns = Object.keys(all).filter(
          (name) => !NESTED_THREE_DEEP.test(name) && !MISREAD_BY_UPROOT.test(name),
        );
        const ours = await withTable(path, tree, (table) => readDigests(table, columns));
        const differing = columns.filter((name) => ours[name] !== all[name]);
        expect([basename(path), tree, differing]).toEqual([basename(path), tree, []]);
        compared += columns.length;
      }
    }
    expect(compared).toBeGreaterThan(8000);
  });

  test('Float16_t and Double32_t are those of uproot, to its rounding', async () => {
    const theirs = python(
      `import json, sys, uproot
print(json.dumps({name: array.ravel().tolist() for name, array in uproot.open(sys.argv[1])['tree'].arrays(library='np').items()}))`,
      sharedData(PACKED_FLOATS),
    );
    await withTable(sharedData(PACKED_FLOATS), 'tree', async (table) => {
      expect(table.columnNames).toEqual(Object.keys(theirs));
      for (const name of table.columnNames) {
        const digits = table.describe(name).type === 'float32' ? 5 : 8;
        expect((await readLists(table, name)).flat()).toEqual(
          theirs[name].map((value) => expect.closeTo(value, digits)),
        );
      }
    });
  });
});

describeWithData('real files', () => {
  test('links that are stored one member at a time', () =>
    withTable(sharedData('PHYSLITE_example.root'), 'CollectionTree', async (table) => {
      const [first] = await readLists(table, 'METAssoc_AnalysisMETAux.jetLink.m_persIndex');
      expect(first).toEqual([0, 1, 2, 3, 4, 5, 6, 7, 2 ** 32 - 1]);
      expect(table.describe('METAssoc_AnalysisMETAux.overlapIndices').unreadable).toMatch(/three deep/);
      expect(table.describe('AnalysisJets').unreadable).toMatch(/DataVector<xAOD::Jet_v1>/);
    }));

  test('a member that counts an array', () =>
    withTable(sharedData('uproot-nesteddirs.root'), 'three/tree', async (table) => {
      const lengths = (await readLists(table, 'evt.SliceF32')).map((list) => list.length);
      expect(await readLists(table, 'evt.N')).toEqual(lengths);
    }));

  test('a NanoAOD column is described', () =>
    withTable(sharedData('nano_dy.root'), undefined, (table) => {
      expect(table.describe('Muon_pt')).toEqual({
        name: 'Muon_pt',
        type: 'float32',
        depth: 1,
        counter: 'nMuon',
        title: 'pt',
      });
      expect(table.describe('Muon_px')).toBeUndefined();
      expect(table.clusterEdges).toEqual([0, 40]);
    }));

  test('a tree without events has its columns', () =>
    withTable(sharedData('nano_dy_empty.root'), undefined, async (table) => {
      expect([table.entries, table.clusterEdges]).toEqual([0, [0]]);
      expect(await readLists(table, 'Muon_pt')).toEqual([]);
    }));

  test.each([
    ['uproot-HZZ.root', 'Event', /no tree or RNTuple "Event"\n {2}Did you mean "events"/],
    ['uproot-nesteddirs.root', undefined, /several trees.*\n.*one\/two\/tree/],
    ['uproot-histograms.root', undefined, /holds no tree or RNTuple/],
    ['uproot-histograms.root', 'one', /"one" is a TH1F, not a tree/],
    ['README.md', undefined, /README\.md: This is not a ROOT file/],
  ])('%s has no tree %s', (file, tree, message) =>
    expect(withTable(sharedData(file), tree, () => undefined)).rejects.toThrow(message),
  );
});
