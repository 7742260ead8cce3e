// Compares the names that a file has for its features with the expressions that a row gives by position.

/** What the libraries call features that the training gave no names. */
const UNNAMED = /^(f|x|X|var|Column_|feature_?|input_?|variable_?)?\d+$/;
const PLAIN_NAME = /^[A-Za-z_][\w.]*$/;

const wordsOf = (text: string): string[] => text.match(/[A-Z]+(?![a-z])|[A-Z]?[a-z]+|\d+/g)?.map(lowered) ?? [];
const lowered = (word: string): string => word.toLowerCase();

/** `Muon_pt[0]` mentions `muonPt` and `pt`, and `nJet` mentions `njet`. */
function mentions(text: string, name: string): boolean {
  const [words, wanted] = [wordsOf(text), wordsOf(name)];
  return words.join('') === wanted.join('') || wanted.every((word) => words.includes(word));
}

/** A warning if an input seems to be another feature than the one in whose place it stands. */
export function doubtAboutNames(names: readonly string[], given: readonly string[]): string | undefined {
  if (names.length !== given.length) return undefined;
  const fits = (position: number): boolean => mentions(given[position], names[position]);
  const isDoubted = (name: string, position: number): boolean => {
    const text = given[position];
    if (UNNAMED.test(name) || fits(position)) return false;
    const isElsewhere = given.some((other, at) => mentions(other, name) && !fits(at));
    return isElsewhere || (PLAIN_NAME.test(text) && !mentions(name, text));
  };
  const doubted = names.flatMap((name, at) => (isDoubted(name, at) ? `${given[at]} as "${name}"` : []));
  if (doubted.length === 0) return undefined;
  const byName = names.map((name, at) => `${quoted(name)}: ${quoted(given[at])}`).join(', ');
  return `it is given ${doubted.join(', ')}.\n  If that is meant, write in place of inputVariables: features: { ${byName} }`;
}

const quoted = (text: string): string => (PLAIN_NAME.test(text) ? text : JSON.stringify(text));
