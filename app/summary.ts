// What a run prints at its end.
import type { Books } from '../core/results/books.js';
import type { CollectedResults } from '../core/run/run.js';
import { booksAsText } from '../report/index.js';

/** The paragraphs that the managers wrote, sample by sample. */
export function samplesText({ samples, summaries }: CollectedResults, hidesData: boolean): string[] {
  return samples.flatMap(({ sample, coverage }, index) => {
    const paragraphs = hidesData && sample.dtype === 'data' ? ['Blinded.'] : [...summaries[index]];
    const skipped = coverage.files.flatMap(({ location, isSkipped }) => (isSkipped ? location : []));
    if (skipped.length > 0) paragraphs.push(['Skipped as bad:', ...skipped].join('\n  '));
    const [first = '', ...rest] = paragraphs;
    return samples.length > 1 ? [`== ${sample.name} ==\n${first}`, ...rest] : paragraphs;
  });
}

export const booksText = (books: Books | undefined): string[] => (books ? booksAsText(books) : []);
