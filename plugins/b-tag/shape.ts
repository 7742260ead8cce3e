// Shape reweighting: the product of a factor for each jet, which depends on its score.
import type { Sample } from '../../core/index.js';
import type { JetLoops } from './jet-loops.js';
import type { Tagger } from './tagger.js';
import { listedSources, type Sources, type WeightPart } from './weight-part.js';

const USUAL_SOURCES = ['hf', 'lf', 'hfstats1', 'hfstats2', 'lfstats1', 'lfstats2', 'cferr1', 'cferr2'];

/** The names that the jet variation of a source may have. The file calls the total `jes`. */
function jetVariationsOf(source: string): Sources {
  const part = source.slice('jes'.length) || 'Total';
  return [...new Set([source, `jes${part}`, `jesRegrouped_${part}`])].map((variation) => [variation, source]);
}

/** c jets have the sources `cferr*` alone, and the others all the rest. */
export function shapeParts({ row, corrections }: Tagger, loops: JetLoops, sample: Sample): WeightPart[] {
  const correction = corrections.get(`${row.tagger}_shape`, row.placeOf('tagger'));
  const weightOf =
    (condition: string): WeightPart['weight'] =>
    (systematic) =>
      loops.over(row.jets, 'product', ({ call }) => `${condition} ? ${call(correction, systematic)} : 1`);
  const sources = listedSources(row.sources ?? USUAL_SOURCES, row, sample);
  const offered = correction.keysOf(correction.inputs.findIndex(({ name }) => name === 'systematic'));
  const candidates = [...offered].flatMap((key) =>
    key.startsWith('up_jes') ? jetVariationsOf(key.slice('up_'.length)) : [],
  );
  const joining = [...new Map(candidates)].filter(
    ([variation, source]) => !sources.some((listed) => listed[0] === variation || listed[1] === source),
  );
  const isOfCharm = ([, source]: Sources[number]): boolean => source.startsWith('cferr');
  return [
    {
      name: 'charm',
      weight: weightOf('j.hadronFlavour == 4'),
      sources: sources.filter(isOfCharm),
    },
    {
      name: 'others',
      weight: weightOf('j.hadronFlavour != 4'),
      sources: sources.filter((each) => !isOfCharm(each)),
      joining,
    },
  ];
}
