import { expression, label, list, number, pairs, rows, text } from '../../../core/config/schema.js';
import { load, plain } from './support.js';

const definitions = pairs(expression());
const histograms = rows({
  name: text(),
  variable: expression().optional(),
  label: label().optional(),
  bins: number().optional(),
  edges: list(number()).optional(),
});

const pairsIn = (content) => load({ 'main.txt': 'k=f.txt', 'f.txt': content }).get('k', definitions);
const rowsIn = (content) => load({ 'main.txt': 'k=f.txt', 'f.txt': content }).get('k', histograms);
const yaml = (content, field) => plain(load({ 'main.yaml': content }).get('k', field));
const texts = (found) => Object.fromEntries(found.map(({ name, value }) => [name, value.text.replace(/\s+/g, ' ')]));

describe('pair files', () => {
  test('split at the first sign, and drop comments', () => {
    expect(texts(pairsIn('# all\na = x == 1 # one\n\nb=col("Muon#0 # x")\nc = J.map(j => j.pt)'))).toEqual({
      a: 'x == 1',
      b: 'col("Muon#0 # x")',
      c: 'J.map(j => j.pt)',
    });
  });

  test('go on inside brackets, and before a dot or an operator', () => {
    expect(texts(pairsIn('a = f(x, # why\ny)\nb = J\n  .filter(g)\n\n  + 1\nc = x &&\n  y\n  d = 2'))).toEqual({
      a: 'f(x, y)',
      b: 'J .filter(g) + 1',
      c: 'x && y',
      d: '2',
    });
  });

  test('give each value its place', () => {
    expect(pairsIn('\n\n  abc =  x')[0].value.place).toMatchObject({ line: 3, column: 10 });
  });

  test.each([
    ['a = 1\njust words', /f\.txt:2:1: Expected key = value/],
    ['a: 1', /must end in \.yaml/],
    ['a = 1\na = 2', /f\.txt:2:1: "a" in k is given twice; the first is at .*f\.txt:1:1/],
    ['a = f(x\nb = 2', /f\.txt:1:1: A bracket .* never closed/],
    ['a =', /a has no value/],
    ['a = “x”', /curly quotes/],
  ])('refuse %j', (content, message) => expect(() => pairsIn(content)).toThrow(message));
});

describe('row files', () => {
  test.each([
    ['name=h label=Jet pT [GeV] bins=50', { label: 'Jet pT [GeV]', bins: 50 }],
    ['name=h\tlabel=Muon #eta bins=5 # remark', { label: 'Muon #eta', bins: 5 }],
    ['name=h label=#Delta#phi', { label: '#Delta#phi' }],
    ['name=h label="a bins=3 # b"', { label: 'a bins=3 # b' }],
    ["name=h label=Z' mass bins=2", { label: "Z' mass", bins: 2 }],
    ['name=h label=Events with N = 2', { label: 'Events with N = 2' }],
    ['name=h label=x in [0, 1) bins=2', { label: 'x in [0, 1)', bins: 2 }],
    ['name = h bins = 2', { bins: 2 }],
    ['name=h variable=a && n==2 && J.some( j=>j.ok) #remark', { variable: 'a && n==2 && J.some( j=>j.ok)' }],
    ['name=h edges=0, 1,2.5e1', { edges: [0, 1, 25] }],
    ['name=h edges=[0, 1]', { edges: [0, 1] }],
  ])('read %s', (line, fields) => expect(plain(rowsIn(line))).toEqual([{ name: 'h', ...fields }]));

  test.each([
    ['name=h bin=2', /f\.txt:1:8: k has no field "bin"\.\s+Did you mean "bins"/],
    ['bins=2', /f\.txt:1:1: This entry of k lacks "name"/],
    ['name=h bins=2 bins=3', /"bins" is given twice/],
    ['name=h\nname=h', /f\.txt:2:1: The name "h"/],
    ['name=h bins=2,5', /decimal point/],
    ['name=h bins=2 stray', /must be a number, not "2 stray"/],
  ])('refuse %j', (content, message) => expect(() => rowsIn(content)).toThrow(message));

  test('may be pair files where the key allows it', () => {
    const field = rows({ file: text(), sources: list(text()).optional() }, { pairFiles: true });
    const read = (content) => plain(load({ 'main.txt': 'k=f.txt', 'f.txt': content }).get('k', field));
    expect(read('file = a\nsources = x,\n  y')).toEqual([{ file: 'a', sources: ['x', 'y'] }]);
    expect(read('file=a sources=x\nfile=b')).toEqual([{ file: 'a', sources: ['x'] }, { file: 'b' }]);
  });
});

describe('YAML', () => {
  test('keeps values as they were written', () => {
    expect(yaml('k: [010, 1e3, no, "null", 1.10]', list(text()))).toEqual(['010', '1e3', 'no', 'null', '1.10']);
  });

  test('keeps TLatex in labels, and only there', () => {
    const content = 'k:\n- { name: a, label: Muon #eta, bins: 2 }\n- name: b #remark\n  label: #phi [rad] # remark';
    expect(yaml(content, histograms)).toEqual([
      { name: 'a', label: 'Muon #eta', bins: 2 },
      { name: 'b', label: '#phi [rad]' },
    ]);
  });

  test('may be indented with tabs throughout a key', () => {
    const [row] = load({ 'main.yaml': 'k:\n\t- name: a\n\t\tbins: 2\n\t  label: b\nother:\n  - 1' }).get(
      'k',
      histograms,
    );
    expect(row).toMatchObject({ name: 'a', bins: 2, label: 'b' });
    expect(row.placeOf('bins')).toMatchObject({ line: 3, column: 9 });
  });

  test('has anchors and merge keys', () => {
    expect(yaml('base: &b { bins: 2, name: x }\nk:\n- { <<: *b, name: a }', histograms)).toEqual([
      { name: 'a', bins: 2 },
    ]);
  });

  test('mixes files of both kinds with inline rows', () => {
    const files = {
      'main.yaml': 'k:\n- a.txt\n- !include sub/b.yaml\n- { name: d }',
      'a.txt': 'name=a',
      'sub/b.yaml': '- name: b\n- !include c.txt',
      'sub/c.txt': 'name=c',
    };
    expect(plain(load(files).get('k', histograms)).map(({ name }) => name)).toEqual(['a', 'b', 'c', 'd']);
  });

  test.each([
    'k:\n  a: !isBad',
    'k:\n  a: !isBad && x > 1',
    'k:\n  a: ! isBad',
    'k:\n  a: !(x > 1)',
    'k:\n  a: !!x',
    'k:\n  a: x ? 1 : 2',
    'k: { a: x ? 1 : 2 }',
    'k: { a: max(x, y) }',
    'k: { a: Jet[0].pt }',
    'k:\n  a: [x, y]',
    'k:\n  a: {pt: x}',
    'k:\n  a: "x" == y',
    'k:\n  a: &x > 1',
  ])('advises quotes for %j', (content) => {
    expect(() => yaml(content, definitions)).toThrow(/main\.yaml:\d+:\d+: [^]*quotes/);
  });

  test.each([
    ['k:\n  a: 1\n\tb: 2', /main\.yaml:3:1: .*tabs/],
    ['```yaml\nk: 1\n```', /backticks/],
    ['k: 1\n---\nk: 2', /second YAML document/],
    ['k=f.txt', /must not end in \.yaml/],
    ['k: 1\nk: 2', /main\.yaml:2:1: The key "k" is given twice/],
  ])('refuses %j', (content, message) => expect(() => yaml(content, definitions)).toThrow(message));
});
