import {
  choice,
  count,
  flag,
  label,
  list,
  number,
  outputPath,
  pairFile,
  placed,
  rows,
  text,
  type Field,
  type Row,
  type Settings,
  type SettingValues,
} from '../core/config/public.js';
import { withoutSample } from '../core/config/table-fields.js';
import { ConfigError } from '../core/errors.js';
import { isRemote } from '../core/io/sources/location.js';
import type { Patterns } from './model/patterns.js';

function localOutput(help: string): Field<string | undefined> {
  const local = outputPath().map((path, place) => {
    if (isRemote(path))
      throw new ConfigError(`"${path}" is not a local path.`, { place, hint: 'Copy it there afterwards.' });
    return path;
  });
  return local.optional().describe(help);
}

/** These rows act on results that are already summed over samples, where `sample=` could have no effect. */
function resultRows<S extends Settings>(fields: S): Field<readonly Row<S>[]> {
  return withoutSample(rows(fields, { repeatNames: true }), 'processes' in fields ? 'processes' : undefined);
}

const names = (help: string): Field<Patterns | undefined> => list(placed(text())).optional().describe(help);
const option = <T>(field: Field<T>, help: string): Field<T | undefined> => field.optional().describe(help);

const rebinning = {
  rebin: option(count(), 'Merges this many neighbouring bins.'),
  edges: option(list(number()), 'The bin edges to keep.'),
  overflow: option(flag(), 'Adds what lies outside the axis to the first and the last bin.'),
};

const plotFields = {
  histograms: names('The histograms that the row is for (globs allowed); by default all.'),
  regions: names('The regions that the row is for; "global" is the selection itself.'),
  skip: option(flag(), 'Draws nothing.'),
  log: option(flag(), 'A logarithmic scale of events.'),
  logX: option(flag(), 'A logarithmic horizontal axis.'),
  min: option(number(), 'The bottom of the scale of events.'),
  max: option(number(), 'The top of the scale of events.'),
  ...rebinning,
  perWidth: option(flag(), 'Divides each bin by its width.'),
  normalize: option(flag(), 'Compares shapes: every process is a line of unit sum.'),
  ratio: option(flag(), 'The ratio panel; by default shown when there are data.'),
  ratioMin: option(number(), 'The bottom of the ratio panel.'),
  ratioMax: option(number(), 'The top of the ratio panel.'),
  signalScale: option(number({ min: 0 }), 'Multiplies overlaid signals, and says so in the legend.'),
  stackSignal: option(flag(), 'Puts signals on the stack, and so into the prediction.'),
  variations: option(flag(), 'Also draws each variation against the nominal.'),
  eras: option(flag(), 'Also draws each era by itself; true by default.'),
  caption: option(label(), "Text in the top left corner, instead of the region's name."),
  xLabel: option(label(), "The title of the horizontal axis, instead of the histogram's label."),
  yLabel: option(label(), 'The title of the scale of events.'),
};

const styleFields = {
  experiment: option(label(), 'In bold above the frame.'),
  status: option(label(), 'In italics after the experiment, such as Preliminary.'),
  energy: option(label(), 'After the luminosity, such as 13.6 TeV.'),
  palette: option(list(placed(text())), 'Colours for the processes that name none.'),
};

const blindFields = {
  regions: names('The regions to blind (globs allowed); by default all.'),
  histograms: names('Blinds only the variables of these histograms.'),
  lowerBound: option(number(), 'Where the blinded range begins.'),
  upperBound: option(number(), 'Where the blinded range ends.'),
  except: names('Regions whose data are shown although they share events with a blinded one.'),
};

const familyFields = {
  name: text().describe('The family becomes the two variations <name>Up and <name>Down.'),
  method: choice('envelope', 'hessian', 'replicas').describe(
    'In each bin: the extremes of the members, their shifts in quadrature, or their standard deviation.',
  ),
  members: names('The variations to combine (globs allowed); by default all that begin with the name.'),
};

const channelFields = {
  histogram: placed(text()).describe('The histogram to fit.'),
  regions: names('Makes a channel of each of these regions; by default of "global".'),
  name: option(text(), "The channel's name; by default the region's."),
  era: option(placed(text()), 'Takes only the samples of this era.'),
  processes: names('The processes in the model; by default all.'),
  signals: names('The processes that the signal strength scales; by default those marked as signal.'),
  ...rebinning,
  binStatistics: flag().default(true).describe('Gives each bin a nuisance for the size of the simulated samples.'),
};

const nuisanceFields = {
  name: text().describe('For a variation, its name without Up and Down.'),
  type: option(
    choice('shape', 'rate', 'free', 'ignore'),
    'By default rate where there is a value, and shape otherwise.',
  ),
  value: option(list(number()), 'The factor of a rate nuisance, such as 1.025, or the two factors down, up.'),
  processes: names('The processes that it acts on; by default all.'),
  channels: names('The channels that it acts in; by default all.'),
};

export const reportSettings = {
  reportFile: localOutput('One HTML file with every plot and table, the warnings and the provenance.'),
  plotDirectory: localOutput('The folder for a plot of every histogram.'),
  plotFormats: list(choice('png', 'pdf', 'svg'))
    .default('png, pdf')
    .describe('The formats in plotDirectory.'),
  plotConfig: resultRows(plotFields).describe('Options for plots. A later row overrides an earlier one.'),
  plotStyleConfig: pairFile(styleFields).optional().describe('The heading and the colours of all plots.'),
  tableDirectory: localOutput('The folder for yields and cutflows as LaTeX, Markdown and CSV.'),
  blindConfig: resultRows(blindFields).describe('Where plots, tables and fit inputs show no data.'),
  familyConfig: resultRows(familyFields).describe(
    'Sets of variations that make one uncertainty in plots, tables and fits.',
  ),
  fitDirectory: localOutput('The folder for Combine datacards, their shape files and a pyhf workspace.'),
  fitConfig: resultRows(channelFields).describe('The channels of the fit.'),
  nuisanceConfig: resultRows(nuisanceFields).describe('Further nuisances, and other treatments of variations.'),
};

export type ReportSettings = SettingValues<typeof reportSettings>;
export type PlotRow = Row<typeof plotFields>;
export type StyleRow = Row<typeof styleFields>;
export type BlindRow = Row<typeof blindFields>;
export type FamilyRow = Row<typeof familyFields>;
export type ChannelRow = Row<typeof channelFields>;
export type NuisanceRow = Row<typeof nuisanceFields>;
