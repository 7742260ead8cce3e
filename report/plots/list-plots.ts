import { ConfigError } from '../../core/errors.js';
import { add } from '../../core/hist/arithmetic.js';
import { drawnEdges, type Heading } from '../figures/axes.js';
import { drawHistogramFigure, type HistogramFigure } from '../figures/histogram-figure.js';
import { drawMapFigure } from '../figures/map-figure.js';
import type { Families } from '../model/families.js';
import { fileNamer } from '../model/file-names.js';
import { select } from '../model/patterns.js';
import { sourcesOf } from '../model/uncertainty.js';
import { GLOBAL, withRole, type Distribution, type View } from '../model/view.js';
import type { PlotRow, StyleRow } from '../settings.js';
import { parseTLatex, verbatim } from '../text/tlatex.js';
import { estimateFigure } from './estimate-plot.js';
import { binningsOf, mapFigure } from './map-plot.js';
import type { Plot, Selection, Subject } from './plot.js';
import { stackFigure } from './stack-plot.js';
import { variationFigure } from './variation-plot.js';

type Options = Partial<PlotRow>;

const VARIATIONS = ': variations';

function headingOf({ lumi, era }: View, { experiment, status, energy }: Partial<StyleRow> = {}): Heading {
  const [unit, size] =
    lumi === undefined || lumi < 0.1 ? ['nb', 1e-3] : lumi < 1e3 ? ['pb', 1] : lumi < 1e6 ? ['fb', 1e3] : ['ab', 1e6];
  const sample = [era, lumi && `${Number((lumi / size).toPrecision(3))} ${unit}^{-1}`].filter(Boolean).join(', ');
  return {
    left: [experiment && `#scale[1.35]{#bf{${experiment}}}`, status && `#it{${status}}`].filter(Boolean).join(' '),
    right: sample && energy ? `${sample} (${energy})` : sample || (energy ?? ''),
  };
}

/** Gives the options of a distribution: those of all the rows that match it, the later over the earlier. */
function optionsFrom(rows: readonly PlotRow[], all: readonly Distribution[]): (distribution: Distribution) => Options {
  const [names, regions] = [all.map(({ name }) => name), all.map(({ region }) => region)];
  const scopes = rows.map((row) => ({
    names: new Set(select('histogram', row.histograms, names)),
    regions: new Set(select('region with histograms', row.regions, regions)),
    given: Object.fromEntries(Object.entries(row).filter(([, value]) => value !== undefined)) as Options,
  }));
  return ({ name, region }) =>
    scopes
      .filter((scope) => scope.names.has(name) && scope.regions.has(region))
      .reduce<Options>((options, { given }) => {
        // rebin and edges say the same thing in two ways, so either overrides both.
        const earlier = given.rebin || given.edges ? { ...options, rebin: undefined, edges: undefined } : options;
        return { ...earlier, ...given };
      }, {});
}

function checkOptions({ name, axes }: Distribution, options: Options): void {
  const { log, logX, min = -Infinity, max = Infinity, ratioMin = -Infinity, ratioMax = Infinity, place } = options;
  const refuse = (reason: string, hint: string): never => {
    throw new ConfigError(`Can't draw "${name}": ${reason}.`, { place, hint });
  };
  const [{ axis }] = binningsOf(name, axes, options);
  if (logX && drawnEdges(axis)[0] <= 0)
    refuse('logX needs an axis that begins above 0', 'Leave out logX, or give edges.');
  if (log && (max <= 0 || (options.min ?? 1) <= 0))
    refuse('log needs min and max above 0', 'Raise them, or leave them out.');
  if (min >= max || ratioMin >= ratioMax) refuse('the bottom of a scale is not below its top', 'Swap them.');
}

/** The backgrounds together, and each other process of these roles by itself. */
function selectionsOf({ contents }: Distribution, ...roles: ('data' | 'signal')[]): Selection[] {
  const backgrounds = withRole(contents, 'background');
  const alone = [...(backgrounds.length === 1 ? backgrounds : []), ...withRole(contents, ...roles)];
  const parts = backgrounds.map(([, varied]) => varied);
  return [
    ...(parts.length > 1
      ? [{ name: 'background', label: verbatim('Total background'), color: backgrounds[0][0].color, parts }]
      : []),
    ...alone.map(([{ name, label, color }, varied]) => ({ name, label, color, parts: [varied] })),
  ];
}

type Drawing = Pick<Plot, 'draw'> & { readonly path: string };

function mainPlots(subject: Subject): Drawing[] {
  const { path, axes, quantity } = subject.distribution;
  const figure = (): HistogramFigure =>
    quantity ? estimateFigure(subject, selectionsOf(subject.distribution, 'signal')) : stackFigure(subject);
  if (axes.length === 1) return [{ path, draw: () => drawHistogramFigure(figure()) }];
  return selectionsOf(subject.distribution, 'signal', 'data').map(({ name, label, parts }, _, all) => ({
    path: all.length > 1 ? `${path}_${name}` : path,
    draw() {
      const sum = parts.map(({ nominal }) => nominal).reduce((a, b) => add(a, b));
      return drawMapFigure(mapFigure(subject, label, sum));
    },
  }));
}

function variationPlots(subject: Subject): Drawing[] {
  const { path, axes, quantity } = subject.distribution;
  if (axes.length > 1 || quantity) return [];
  return selectionsOf(subject.distribution, 'signal').flatMap(({ name, label, parts }, _, all) => {
    const sources = sourcesOf(subject.families.namesAfter(parts.flatMap(({ variations }) => [...variations.keys()])));
    const captioned = { ...subject, caption: [...subject.caption, label] };
    return [...sources].map(([source, names]) => ({
      path: `variations/${path}_${all.length > 1 ? `${name}_` : ''}${source}`,
      draw: () => drawHistogramFigure(variationFigure(captioned, parts, names)),
    }));
  });
}

/** The plots of all eras together and of each era, checked but not yet drawn. */
export function listPlots(
  views: readonly View[],
  families: Families,
  rows: readonly PlotRow[],
  style?: StyleRow,
): Plot[] {
  const optionsOf = optionsFrom(rows, views[0].distributions);
  const fileName = fileNamer();
  const plots = views.flatMap((view) =>
    view.distributions.flatMap((distribution) => {
      const options = optionsOf(distribution);
      const { era } = view;
      if (options.skip || (era !== undefined && options.eras === false)) return [];
      checkOptions(distribution, options);
      const { region, categories } = distribution;
      const title = options.caption === undefined ? verbatim(region) : parseTLatex(options.caption);
      const caption = [
        ...(region === GLOBAL && options.caption === undefined ? [] : [title]),
        ...categories.map(verbatim),
      ];
      const subject = { distribution, families, options, heading: headingOf(view, style), caption };
      const located = (drawings: Drawing[], section: string): Plot[] =>
        drawings.map(({ path, draw }) => ({
          path: fileName(era === undefined ? path : `eras/${era}/${path}`),
          section: era === undefined ? section : `${section} (${era})`,
          keywords: distribution.axes.map(({ label }) => label),
          draw,
        }));
      return [
        ...located(mainPlots(subject), region),
        ...(options.variations && era === undefined ? located(variationPlots(subject), region + VARIATIONS) : []),
      ];
    }),
  );
  const isVariation = ({ section }: Plot): number => Number(section.endsWith(VARIATIONS));
  return plots.sort((a, b) => isVariation(a) - isVariation(b));
}
