import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describeWithData, SHARED } from '../../support/environment.js';
import { namesOf, plan, resolved } from './support.js';

function excerpt(manual, from, before) {
  const text = readFileSync(join(SHARED, 'background', manual), 'utf8');
  return text.slice(text.indexOf(from), text.indexOf(before, text.indexOf(from)));
}

describeWithData("the manuals' own examples", () => {
  test('RDFAnalyzerCore, YAML', () => {
    const { all } = plan({ 'm.yaml': excerpt('001_dataset-manifest.txt', 'lumi: 59740.0', '\nDatasetEntry') });
    expect(all).toMatchObject([
      { name: 'DYJets_2018', dtype: 'mc', fields: { year: 2018, xsec: 6077.22, sum_weights: 1234567, lumi: 59740 } },
      { name: 'SingleMuon_2018C', dtype: 'data', fields: { era: 'Run2018C' } },
      { fields: { parent: 'DYJets_2018' }, source: { friends: [{ indexBranches: ['run', 'luminosityBlock'] }] } },
    ]);
    expect(all[0].fields).not.toHaveProperty('era');
  });

  test('RDFAnalyzerCore, text', () => {
    const { all, manifest } = plan({ 'm.txt': excerpt('001_dataset-manifest.txt', 'lumi=59740.0\n', 'Global dir') });
    expect(manifest).toMatchObject({ whitelist: ['T2_DE_RWTH', 'T2_CH_CERN'], blacklist: ['T2_US_Vanderbilt'] });
    expect(all).toMatchObject([{ dtype: 'mc', fields: { sum_weights: 1234567, lumi: 59740 } }, { dtype: 'data' }]);
  });

  test('DataSetFinder', () => {
    const first = excerpt('000_wikipage.txt', '// Sevenup', '\nComments');
    expect(plan({ 'dataset-list.txt': first }, 'machine=SEVENUP').all[0].source.fallbacks).toMatchObject([
      { text: '//lint-shark/HEP Data/JetBackToBack-v6/*data11_7TeV*/*.root' },
    ]);
    const second = excerpt('000_wikipage.txt', '// Sevenup is the big home machinem', 'The JetStream');
    expect(plan({ 'dataset-list.txt': second }).all).toMatchObject([{ dtype: 'data', tags: ['Data', 'Jets'] }]);
  });

  test('bamboo', () => {
    const { all } = plan({ 'm.yml': excerpt('005_htmlzip.txt', 'tree: Events\neras', '\nTip') });
    expect(all).toMatchObject([
      { dtype: 'data', fields: { lumi: 12.34 }, runRange: [276831, 277420] },
      { dtype: 'mc', fields: { xsec: 5765.4, sum_weights_branch: 'genEventSumw', year: 2017 }, source: { split: 3 } },
    ]);
  });
});

describe('queries', () => {
  const files = {
    'm.txt': [
      'name=tt18 year=2018 process=ttbar group=top tags=a,b',
      'name=tt22 year=2022 process=ttbar group=top tags=a',
      'name=w18 year=2018 generator=sherpa tags=b',
      'name=mu18 year=2018 type=data',
    ].join('\n'),
  };

  test.each([
    [['datasetQuery=year:2018,dtype:mc'], ['tt18', 'w18']],
    [['datasetQuery=year:2018|2022,process:tt*'], ['tt18', 'tt22']],
    [['datasetQuery=year:[2018,2022],group:top'], ['tt18', 'tt22']],
    [['datasetQuery=tags:[a,b]'], ['tt18']],
    [['datasetQuery=generator:sherpa'], ['w18']],
    [
      ['sample=data,top', 'datasetQuery=year:2018'],
      ['tt18', 'mu18'],
    ],
  ])('%j', (overrides, names) => expect(namesOf(plan(files, ...overrides).chosen)).toEqual(names));

  test.each([
    ['datasetQuery=yeer:2018', 'Did you mean "year"'],
    ['datasetQuery=year:2017', 'No dataset has year 2017'],
    ['datasetQuery=year:2022,dtype:data', 'all of the query at once'],
    ['sample=ttbr', 'Did you mean "ttbar"'],
  ])('%s is refused', (override, message) => expect(() => plan(files, override)).toThrow(message));
});

test.each([
  ['name=a xsec=1\nname=a xsec=2', /m\.txt:2:1: The dataset "a" is given twice; the first is at .*m\.txt:1:1/],
  ['name=a fileList=a.root', /m\.txt:1:1: .* a has no cross-section/],
  ['name=a xsec=1 norm=0', /m\.txt:1:20: The sum of weights must be above zero/],
  ['name=a xsec=1 fileList=b*.root', /m\.txt:1:24: No file matches "b\*\.root"/],
  ['name=a xsec=1', /a has no files/],
  ['name=a xsec=1,5', /decimal point/],
  ['name=a xsec=1 kfca=2', /Did you mean "kfac"/],
  ['name=a xsec=1 sumWeights=2', /Did you mean "sum_weights"/],
  ['name=a xsec=1 filter_efficiency=50', /at most 1/],
  ['name=a xsec=1 syst=up,b', /variation_of/],
  ['name=a xsec=1 group=x/y', /cannot name a sample/],
  ['name=a xsec=1 group=g\nname=b type=data group=g', /mixes data and simulation/],
  ['lumi_by_year=2018:1\nname=a xsec=1 year=2017', /no luminosity for a, whose year or era is 2017/],
])('the manifest %j is refused', async (content, message) => {
  await expect(resolved({ 'm.txt': content, 'a.root': '' })).rejects.toThrow(message);
});
