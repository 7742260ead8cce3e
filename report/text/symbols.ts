/** TLatex's name, the character, and LaTeX's math command where it is not `\name`. */
type SymbolRow = readonly [name: string, character: string, latex?: string];

const GREEK = (
  'alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho varsigma sigma tau ' +
  'upsilon phi chi psi omega'
).split(' ');

/** LaTeX has no command for a Greek letter that looks like a Latin one. */
// prettier-ignore
const LATIN_TWINS: Readonly<Record<string, string>> = {
  Alpha: 'A', Beta: 'B', Epsilon: 'E', Zeta: 'Z', Eta: 'H', Iota: 'I', Kappa: 'K', Mu: 'M', Nu: 'N', Omicron: 'O',
  Rho: 'P', Tau: 'T', Chi: 'X', omicron: 'o',
};

const letters = GREEK.flatMap((name, i): SymbolRow[] => {
  const small = [name, String.fromCodePoint(0x3b1 + i)] as const;
  const capital = [name[0].toUpperCase() + name.slice(1), String.fromCodePoint(0x391 + i)] as const;
  return (name === 'varsigma' ? [small] : [small, capital]).map(([key, character]) => [
    key,
    character,
    LATIN_TWINS[key] && `\\mathrm{${LATIN_TWINS[key]}}`,
  ]);
});

// prettier-ignore
const signs: readonly SymbolRow[] = [
  ['varepsilon', 'ε'], ['varphi', 'φ'], ['vartheta', 'ϑ'], ['varUpsilon', 'ϒ', '\\Upsilon'], ['ell', 'ℓ'],
  ['hbar', 'ℏ'], ['pm', '±'], ['mp', '∓'], ['times', '×'], ['div', '÷'], ['cdot', '·'], ['upoint', '·', '\\cdot'],
  ['minus', '−', '-'], ['plus', '+', '+'], ['leq', '≤'], ['le', '≤'], ['geq', '≥'], ['ge', '≥'], ['neq', '≠'],
  ['approx', '≈'], ['sim', '∼'], ['equiv', '≡'], ['propto', '∝'], ['ll', '≪'], ['gg', '≫'], ['infty', '∞'],
  ['partial', '∂'], ['nabla', '∇'], ['sum', '∑'], ['prod', '∏'], ['int', '∫'], ['surd', '√'], ['perp', '⊥'],
  ['parallel', '∥'], ['rightarrow', '→'], ['to', '→'], ['leftarrow', '←'], ['leftrightarrow', '↔'],
  ['uparrow', '↑'], ['downarrow', '↓'], ['Rightarrow', '⇒'], ['Leftarrow', '⇐'], ['Leftrightarrow', '⇔'],
  ['LT', '⟨', '\\langle'], ['GT', '⟩', '\\rangle'], ['langle', '⟨'], ['rangle', '⟩'], ['otimes', '⊗'],
  ['oplus', '⊕'], ['odot', '⊙'], ['in', '∈'], ['notin', '∉'], ['cap', '∩'], ['cup', '∪'], ['wedge', '∧'],
  ['vee', '∨'], ['circ', '°', '{}^\\circ'], ['prime', '′', "'"], ['dagger', '†'], ['bullet', '•'],
  ['ldots', '…'], ['3dots', '…', '\\ldots'], ['lbar', '|', '|'], ['cbar', '|', '|'], ['angle', '∠'],
];

const rows = [...letters, ...signs];

export const CHARACTER_OF_NAME: ReadonlyMap<string, string> = new Map(rows.map(([name, sign]) => [name, sign]));

export const LATEX_OF_CHARACTER: ReadonlyMap<string, string> = new Map([
  ...rows.toReversed().map(([name, sign, latex]) => [sign, latex ?? `\\${name}`] as const),
  // The micro sign, which keyboards give for the Greek letter.
  ['\u00b5', '\\mu'],
]);
