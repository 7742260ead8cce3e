// The books as tables, which the terminal and the report both show.
import type { Books, SampleLine, Yield } from '../../core/results/books.js';
import { verbatim } from '../text/tlatex.js';
import type { Quantity, Row, Table } from './table.js';

const plain = (value: number | undefined): Quantity | undefined => (value === undefined ? undefined : { value });

const measured = (given: Yield | undefined): Quantity | undefined => given && { value: given.value, stat: given.error };

function sampleRow(line: SampleLine): Row {
  const { name, isData, read, available, hasMore, origin } = line;
  const cells = [
    plain(read),
    hasMore && !Number.isNaN(available) ? `at least ${available}` : plain(available),
    plain(line.sumOfWeights),
    origin,
    ...[line.crossSection, line.lumi, line.factor].map(plain),
    isData ? plain(line.yield?.value) : measured(line.yield),
  ];
  return { label: verbatim(name), cells };
}

export function bookTables({ samples, regions }: Books): Table[] {
  const columns = [
    'Sample',
    'Events read',
    'Available',
    'Sum of weights',
    'From',
    'Cross-section [pb]',
    'Luminosity [1/pb]',
    'Factor',
    'Yield',
  ];
  const tables = [
    {
      name: 'books',
      title: 'How each yield comes about',
      columns: columns.map(verbatim),
      rows: samples.map(sampleRow),
    },
    {
      name: 'agreement',
      title: 'Data over the sum of the backgrounds, with statistical uncertainties',
      columns: ['Region', 'Data', 'Prediction', 'Data / prediction'].map(verbatim),
      rows: regions.map(({ name, data, prediction, ratio }) => ({
        label: verbatim(name),
        cells: [plain(data), measured(prediction), measured(ratio)],
      })),
    },
  ];
  return tables.filter(({ rows }) => rows.length > 0);
}
