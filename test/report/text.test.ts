import fc from 'fast-check';
import { typeset } from '../../report/draw/typeset.js';
import { toHtml, toLatex, toMarkdown, toPlainText } from '../../report/text/markup.js';
import { parseTLatex } from '../../report/text/tlatex.js';

test.each([
  ['p_{T}^{#mu} [GeV]', 'p<sub>T</sub><sup>μ</sup> [GeV]'],
  ['#Delta#phi #geq 2#pi', 'Δφ ≥ 2π'],
  ['#mu#mu#rightarrowX', 'μμ→X'],
  ['#sqrt{s}', '√s'],
  ['#frac{a}{b_{1}}', '(a)/(b<sub>1</sub>)'],
  ['#font[62]{bold} #left(x#right)', 'bold (x)'],
  ['Jet_pt #nonsense{x} a_{open', 'Jet_pt #nonsense{x} a_{open'],
])('%s is read as TLatex', (source, html) => {
  expect(toHtml(parseTLatex(source))).toBe(html);
});

test('markup of other languages stays text', () => {
  const label = parseTLatex('<b>&_% \\x $1|2');
  expect(toHtml(label)).toBe('&#60;b&#62;&#38;_% \\x $1|2');
  expect(toMarkdown(label)).toBe('\\<b\\>\\&\\_% \\\\x \\$1\\|2');
  expect(toLatex(label)).toBe('\\textless{}b\\textgreater{}\\&\\_\\% \\textbackslash{}x \\$1\\ensuremath{|}2');
});

test('bold and italic are faces of their own', () => {
  const widthOf = (source) => typeset(parseTLatex(source), { size: 100 }).width;
  // Helvetica's "r" is 333 thousandths of the size wide, and 389 in bold.
  expect(widthOf('r')).toBeCloseTo(33.3, 0);
  expect(widthOf('#bf{r}')).toBeCloseTo(38.9, 0);
});

test('any label can be typeset, and brings no tag of its own into HTML', () => {
  const pieces =
    '_{ ^{ { } #frac{ #splitline{ #bar{ #sqrt{ #scale[2]{ #scale[-]{ #font[9]{ #mu # <i> x \n \ud800'.split(' ');
  fc.assert(
    fc.property(fc.array(fc.constantFrom(...pieces), { maxLength: 40, size: 'max' }), (parts) => {
      const label = parseTLatex(parts.join(''));
      expect(typeset(label, { size: 20 }).width).toBeLessThan(Infinity);
      expect(toHtml(label).replace(/<\/?su[bp]>/g, '')).not.toMatch(/[<>]/);
    }),
    { seed: 1, numRuns: 300 },
  );
});

test('deep nesting does not overflow the stack', () => {
  expect(toPlainText(parseTLatex(`${'#bf{'.repeat(2000)}x${'}'.repeat(2000)}`))).toContain('x');
});
