import { ConfigError } from '../../../core/index.js';

/** The parameters of a RoccoR file. Each table has the values of all members side by side, the nominal one first. */
export interface RochesterTables {
  /** For each member, one over the size of its set: its weight in the variance. */
  readonly memberWeights: Float64Array;
  readonly etaEdges: readonly number[];
  readonly phiBins: number;
  readonly absEtaEdges: readonly number[];
  readonly fewestLayers: number;
  readonly layerBins: number;
  /** By simulation or data, parameter (M, A), eta and phi. */
  readonly scale: Float64Array;
  /** By simulation or data, and |eta|. */
  readonly resolution: Float64Array;
  /** By parameter (three of the width; the Crystal Ball's sigma, alpha and n), |eta| and tracker layers. */
  readonly shape: Float64Array;
}

const HEADER_KEYS = ['NSET', 'NMEM', 'TVAR', 'CPHI', 'CETA', 'RMIN', 'RTRK', 'RETA'];

interface Line {
  readonly number: number;
  readonly words: readonly string[];
}

/** The lines of one tag: the range of each index, and the number of values that follow. */
interface Table {
  readonly ranges: readonly number[];
  readonly width: number;
  readonly values: Float64Array;
}

export function parseRochesterTables(text: string, file: string): RochesterTables {
  const fail = (reason: string, line?: Line, hint?: string): never => {
    throw new ConfigError(reason, { place: { file, line: line?.number }, hint });
  };
  const numbersOf = (line: Line, first: number): number[] =>
    line.words
      .slice(first)
      .map((word) => (Number.isFinite(+word) ? +word : fail(`"${word.slice(0, 20)}" is not a number.`, line)));

  const header = new Map<string, Line>();
  const body: Line[] = [];
  text.split('\n').forEach((content, index) => {
    const line = { number: index + 1, words: content.trim().split(/\s+/) };
    if (header.has(line.words[0])) fail(`This is a second ${line.words[0]} line.`, line);
    if (HEADER_KEYS.includes(line.words[0])) header.set(line.words[0], line);
    else if (line.words[0] !== '') body.push(line);
  });

  const headerLine = (key: string): Line =>
    header.get(key) ?? fail(`This is not a RoccoR file: it has no ${key} line.`);
  const counts = (key: string, length: number): number[] => {
    const values = numbersOf(headerLine(key), 1);
    const isSound = values.length === length && values.every((value) => Number.isInteger(value) && value > 0);
    return isSound ? values : fail(`${key} needs ${length} whole numbers above 0.`, headerLine(key));
  };
  const edges = (key: string): number[] => {
    const [bins, ...values] = numbersOf(headerLine(key), 1);
    const isSound =
      bins > 0 && values.length === bins + 1 && values.every((edge, i) => i === 0 || edge > values[i - 1]);
    return isSound ? values : fail(`${key} needs a number of bins and their increasing edges.`, headerLine(key));
  };

  const setSizes = counts('NMEM', counts('NSET', 1)[0]);
  const [[phiBins], [fewestLayers], [layerBins]] = ['CPHI', 'RMIN', 'RTRK'].map((key) => counts(key, 1));
  const [etaEdges, absEtaEdges] = ['CETA', 'RETA'].map(edges);
  const firstMembers: number[] = [];
  const members = setSizes.reduce((sum, size) => (firstMembers.push(sum), sum + size), 0);

  const table = (ranges: number[], width: number): Table => {
    const size = ranges.reduce((product, range) => product * range, width * members);
    if (size > text.length)
      fail('The file holds fewer values than its header promises.', undefined, 'It may be cut short.');
    return { ranges, width, values: new Float64Array(size).fill(NaN) };
  };
  const tables = new Map([
    ['C', table([2, 2, etaEdges.length - 1], phiBins)],
    ['F', table([2], absEtaEdges.length - 1)],
    ['R', table([6, absEtaEdges.length - 1], layerBins)],
  ]);

  for (const line of body) {
    const [set, member, tag] = line.words;
    // The distribution of tracker layers, which no recipe uses.
    if (tag === 'T') continue;
    const { ranges, width, values } = tables.get(tag) ?? fail('This is not a line of a RoccoR file.', line);
    const numbers = numbersOf(line, 3);
    if (numbers.length !== ranges.length + width)
      fail(`This line needs ${ranges.length} indices and ${width} values.`, line);
    const checked = (index: number, range: number): number =>
      Number.isInteger(index) && index >= 0 && index < range
        ? index
        : fail(`The index ${index} is out of range.`, line);
    const position = firstMembers[checked(+set, setSizes.length)] + checked(+member, setSizes[+set]);
    const first = ranges.reduce((at, range, i) => at * range + checked(numbers[i], range), 0) * width;
    // Published files repeat some lines.
    for (let i = 0; i < width; i++) values[(first + i) * members + position] = numbers[ranges.length + i];
  }
  for (const [tag, { values }] of tables) {
    if (values.includes(NaN))
      fail(`Some lines of the kind ${tag} are missing.`, undefined, 'The file may be cut short.');
  }

  const [scale, resolution, shape] = [...tables.values()].map(({ values }) => values);
  const memberWeights = Float64Array.from(setSizes.flatMap((size) => new Array<number>(size).fill(1 / size)));
  return { memberWeights, etaEdges, phiBins, absEtaEdges, fewestLayers, layerBins, scale, resolution, shape };
}
