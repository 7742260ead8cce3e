import { join } from 'node:path';
import { TriggerManager } from '../../../plugins/trigger/trigger-manager.js';
import { analyze } from '../../support/analysis.js';
import { scratch } from '../../support/environment.js';
import { evaluate, eventsFile } from '../../support/events.js';

// The bits of an event's number say which paths fired.
const id = [0, 1, 2, 3, 4, 5, 6, 7];
const bit = (value) => id.map((each) => (each & value) > 0);
const fileList = eventsFile({ id, HLT_Mu: bit(1), HLT_Ele: bit(2), HLT_Jet: bit(4) });
const kept = (triggerConfig, keys) => evaluate({ fileList, triggerConfig, ...keys }, 'id');
const data = (sample, more) => ({ sample, dtype: 'data', ...more });

const DATASETS = [
  { name: 'muon', primaryDataset: 'SingleMuon*', triggers: 'HLT_Mu' },
  { name: 'electron', primaryDataset: 'EGamma*', triggers: 'HLT_Ele' },
  { name: 'jet', primaryDataset: 'JetHT*', triggers: 'HLT_Jet' },
];

describe('primary datasets', () => {
  test('share out the events that simulation keeps, each to the first that fired', async () => {
    expect(await kept(DATASETS, data('SingleMuon_B'))).toEqual([1, 3, 5, 7]);
    expect(await kept(DATASETS, data('EGamma_B'))).toEqual([2, 6]);
    expect(await kept(DATASETS, data('JetHT_B'))).toEqual([4]);
    expect(await kept(DATASETS)).toEqual([1, 2, 3, 4, 5, 6, 7]);
  });

  test('may hold several groups', async () => {
    const groups = DATASETS.with(2, { ...DATASETS[2], primaryDataset: 'SingleMuon*' });
    expect(await kept(groups, data('SingleMuon'))).toEqual([1, 3, 4, 5, 7]);
  });

  test('veto only the groups of their own year', async () => {
    const groups = DATASETS.map((group, i) => ({ ...group, year: i === 0 ? 2016 : [2017, 2018] }));
    expect(await kept(groups, data('EGamma', { year: 2017 }))).toEqual([2, 3, 6, 7]);
    expect(await kept(groups, { year: 2016 })).toEqual([1, 3, 5, 7]);
    await expect(kept(groups, { year: 2022 })).rejects.toThrow('No entry is for 2022');
    await expect(kept(groups)).rejects.toThrow('has no year');
  });

  test('are a line of the cutflow, and give no warning', async () => {
    const { objects, values, warnings } = await analyze({ fileList, triggerConfig: DATASETS, ...data('EGamma') });
    expect(objects.get('cutflow').axes[0].binLabels).toEqual(['total', 'triggers']);
    expect([values('cutflow'), warnings]).toEqual([[0, 8, 2, 0], []]);
  });
});

describe("RDFAnalyzerCore's rows", () => {
  const text =
    'name=ele sample=2 triggers=HLT_Ele triggerVetos=HLT_Mu,HLT_Jet\nname=mu sample=1 triggers=HLT_Mu,HLT_Jet\n';
  const file = join(scratch({ 'triggers.txt': text }), 'triggers.txt');

  test('are matched to the type, and have the vetoes that they list', async () => {
    expect(await kept(file, { type: 1 })).toEqual([1, 3, 4, 5, 6, 7]);
    expect(await kept(file, { type: 2 })).toEqual([2]);
    expect((await analyze({ fileList, triggerConfig: file, type: 1, dtype: 'data' })).warnings).toEqual([]);
  });

  test('give all triggers to what is said to be simulation, and refuse a mistyped type', async () => {
    expect(await kept(file, { type: 9, dtype: 'mc' })).toEqual([1, 2, 3, 4, 5, 6, 7]);
    await expect(kept(file, { type: 9 })).rejects.toThrow(/triggers.txt:1:1: The sample 9 matches no trigger group/);
    await expect(kept(file, data('Muon', { type: 9 }))).rejects.toThrow('Muon of type 9 matches no trigger group');
  });

  test('are warned of if two datasets can keep one event', async () => {
    const triggerConfig = DATASETS.map(({ primaryDataset, ...group }) => ({ ...group, sample: primaryDataset }));
    const { warnings } = await analyze({ fileList, triggerConfig, ...data('EGamma') });
    expect(warnings).toEqual([expect.stringContaining('fires both muon and electron counts twice')]);
  });

  test('apply once, whether or not code asks for them', async () => {
    class Code {
      static inject = [TriggerManager];
      constructor(triggers) {
        this.initialize = () => triggers.applyAllTriggers();
      }
    }
    expect((await analyze({ fileList, triggerConfig: file, type: 2 }, Code)).values('cutflow')).toEqual([0, 8, 1, 0]);
    await expect(analyze({ fileList }, Code)).rejects.toThrow('Set triggerConfig');
  });
});

describe('a path that only some files have', () => {
  const later = eventsFile({ id: [10, 11], HLT_Mu: [false, false], HLT_New: [true, false] });
  const group = { name: 'muon', triggers: 'HLT_Mu, HLT_New' };
  const optional = { ...group, optionalTriggers: 'HLT_New' };

  test('counts where it exists, whichever file is first', async () => {
    expect(await kept(optional, { fileList: [fileList, later] })).toEqual([1, 3, 5, 7, 10]);
    expect(await kept(optional, { fileList: [later, fileList] })).toEqual([10, 1, 3, 5, 7]);
  });

  test('is named in the summary if no file has it', async () => {
    expect((await analyze({ fileList, triggerConfig: optional })).summary).toContain('never fired: HLT_New');
  });

  test('is an error unless it is declared', async () => {
    await expect(kept(group, { fileList: [fileList, later] })).rejects.toThrow(
      /no trigger "HLT_New".*optionalTriggers/s,
    );
    await expect(kept(group, { fileList: [later, fileList] })).rejects.toThrow('"HLT_New" is missing from this file');
  });
});

test('a trigger may be an expression, and a menu may be long', async () => {
  const triggers = Array.from({ length: 150 }, (_, i) => `HLT_Mu && id == ${i + 4}`);
  expect(await kept({ name: 'many', triggers })).toEqual([5, 7]);
});

test.each([
  ['name=a triggers=HLT_Mu,HLT_Eel', /:1:24: .* no trigger "HLT_Eel".\n {2}Did you mean "HLT_Ele"/],
  ['name=a triggers=HLT_Mu triggerVetos=Jet', /:1:37: .*\n {2}Did you mean "HLT_Jet"/],
  ['name=a triggers=HLT_M*', /:1:\d+: /],
  ['name=a triggers=HLT_Mu optionalTriggers=HLT_Mo', /:1:41: The optional trigger "HLT_Mo" is in no group/],
  ['name=a triggers=HLT_Mu\nname=a triggers=HLT_Ele', /:2:1: There is already a trigger group "a"/],
  [
    'name=a primaryDataset=A triggers=HLT_Mu\nname=b primaryDataset=B triggers=HLT_Mu',
    /:2:1: Every trigger of the group b/,
  ],
  ['name=a sample=A primaryDataset=A triggers=HLT_Mu', /:1:1: Give sample or primaryDataset/],
])('%j is refused at its place', async (text, message) => {
  await expect(kept(join(scratch({ 't.txt': text }), 't.txt'))).rejects.toThrow(message);
});
