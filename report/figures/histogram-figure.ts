import type { Axis } from '../../core/hist/histogram.js';
import type { Box, Point, Scene, Shape } from '../draw/scene.js';
import { parseTLatex, type RichText } from '../text/tlatex.js';
import {
  binRuler,
  drawFrame,
  drawHeading,
  drawLabelsBelow,
  drawLabelsBeside,
  drawnEdges,
  HEADING_ROOM,
  overhang,
  roomBelow,
  roomBeside,
  type Heading,
  type Ruler,
} from './axes.js';
import { layOutLegend, type Block, type LegendEntry } from './legend.js';
import { heightsOf, legendEntryOf, Panel, type Layer } from './panel.js';
import { projection, ticksOf, type Range } from './scale.js';
import { staysBelow, valueRange, type Ceiling, type Limits } from './value-range.js';

/** Layers over one axis, drawn in order, with an optional panel of ratios below. */
export interface HistogramFigure {
  readonly heading: Heading;
  readonly caption: readonly RichText[];
  readonly axis: Axis;
  readonly logX?: boolean;
  readonly yLabel: string;
  readonly limits: Limits;
  readonly layers: readonly Layer[];
  readonly blinded?: readonly boolean[];
  readonly ratio?: { readonly label: string; readonly range: Range; readonly layers: readonly Layer[] };
}

const FRAME_WIDTH = 650;
const FRAME_HEIGHT = 560;
const HEIGHT_WITH_RATIO = 490;
const RATIO_HEIGHT = 160;
const PANEL_GAP = 20;
/** Keeps the legend clear of the tick marks. */
const INSET = 22;
const CLEARANCE = 12;

/** Blocks of text, each with its corner measured from the frame's. */
type Arrangement = readonly { readonly block: Block; readonly corner: Point }[];

/** The ways to put the caption and the legend at the top of the frame that leave half of it to the histogram. */
function arrangementsInside(caption: Block, entries: readonly LegendEntry[], height: number): Arrangement[] {
  return [1, 2, 3].flatMap((columns) => {
    const legend = layOutLegend(entries, columns);
    const left = FRAME_WIDTH - INSET - legend.width;
    const top = left < INSET + caption.width + CLEARANCE ? INSET + caption.height : INSET;
    const fits = left >= INSET && top + legend.height < height / 2 && (columns === 1 || entries.length > 2 * columns);
    const arrangement: Arrangement = [
      { block: caption, corner: [INSET, INSET] },
      { block: legend, corner: [left, top] },
    ];
    return fits ? [arrangement] : [];
  });
}

/** Chooses the vertical range and the legend's place together, so that no text covers a layer. */
function arrange(figure: HistogramFigure, xs: readonly number[], height: number): { range: Range; text: Arrangement } {
  const { layers, limits } = figure;
  const bins = xs.slice(1).map((_, bin) => bin);
  const tops = bins.map((bin) => Math.max(...layers.flatMap((layer) => heightsOf(layer, bin))));
  const headroom = tops.map((value) => ({ value, fraction: 0.93 }));
  const lowest = lowestValues(layers, limits.log);
  const under = (text: Arrangement): Ceiling[] =>
    text.flatMap(({ block, corner: [left, top] }) =>
      bins
        .filter((bin) => block.height > 0 && xs[bin + 1] > left - CLEARANCE && xs[bin] < left + block.width + CLEARANCE)
        .map((bin) => ({ value: tops[bin], fraction: 1 - (top + block.height + CLEARANCE) / height })),
    );

  const caption = figure.caption.map((label) => ({ label }));
  const order = ['points', 'filled', 'line', 'band'];
  const entries = layers.toSorted((a, b) => order.indexOf(a.kind) - order.indexOf(b.kind)).flatMap(legendEntryOf);
  const [best] = arrangementsInside(layOutLegend(caption, 1), entries, height)
    .map((text) => ({ text, range: valueRange(lowest, [...headroom, ...under(text)], limits) }))
    .filter(({ text, range }) => under(text).every((ceiling) => staysBelow(ceiling, range)))
    .sort((a, b) => a.range.max - b.range.max);
  if (best) return best;

  const all = [...caption, ...entries];
  const block = layOutLegend(all, Math.ceil(layOutLegend(all, 1).height / (height + 30)));
  return { range: valueRange(lowest, headroom, limits), text: [{ block, corner: [FRAME_WIDTH + INSET, 0] }] };
}

/** What the bottom of the frame must show. A logarithmic one does not follow thin layers all the way down their tails. */
function lowestValues(layers: readonly Layer[], log = false): number[] {
  if (!log) return layers.flatMap((layer) => ('low' in layer ? layer.low : layer.values)).filter(Number.isFinite);
  const curves = layers.flatMap((layer) => (layer.kind === 'band' ? [] : [layer]));
  const leading = [
    curves.find(({ kind }) => kind === 'filled') ?? curves[0],
    curves.find(({ kind }) => kind === 'points'),
  ];
  const peaks = curves.map(({ values }) => values.reduce((most, value) => (value > most ? value : most), 0) / 4);
  return [...leading.flatMap((layer) => layer?.values ?? []), ...peaks];
}

export function drawHistogramFigure(figure: HistogramFigure): Scene {
  const { ratio, blinded = [] } = figure;
  const height = ratio ? HEIGHT_WITH_RATIO : FRAME_HEIGHT;
  const horizontal = binRuler(figure.axis, FRAME_WIDTH, figure.logX);
  const offsets = drawnEdges(figure.axis).map(projection(horizontal.range, 0, FRAME_WIDTH));
  const { range, text } = arrange(figure, offsets, height);
  const vertical: Ruler = { range, ticks: ticksOf(range, 8), title: parseTLatex(figure.yLabel) };
  const lower = ratio && { range: ratio.range, ticks: ticksOf(ratio.range, 4.5), title: parseTLatex(ratio.label) };

  const room = Math.ceil(Math.max(126, roomBeside(vertical), lower ? roomBeside(lower) : 0));
  const xs = offsets.map((offset) => room + offset);
  const main: Box = { left: room, right: room + FRAME_WIDTH, top: HEADING_ROOM, bottom: HEADING_ROOM + height };
  const last = ratio ? { ...main, top: main.bottom + PANEL_GAP, bottom: main.bottom + PANEL_GAP + RATIO_HEIGHT } : main;
  const drawPanel = (box: Box, ruler: Ruler, layers: readonly Layer[]): Shape[] => {
    const panel = new Panel(box, xs, ruler.range);
    return [
      ...panel.shade(blinded, box !== main),
      ...layers.flatMap((layer) => panel.draw(layer)),
      ...drawFrame(box, horizontal, ruler),
      ...drawLabelsBeside(box, ruler, { room, centreTitle: box !== main }),
    ];
  };

  const reach = Math.max(...text.map(({ block, corner }) => corner[0] + block.width + CLEARANCE));
  return {
    width: Math.ceil(room + Math.max(reach, FRAME_WIDTH + overhang(horizontal))),
    height: Math.ceil(last.bottom + roomBelow(horizontal, FRAME_WIDTH)),
    shapes: [
      ...drawPanel(main, vertical, figure.layers),
      ...(ratio && lower ? drawPanel(last, lower, ratio.layers) : []),
      ...drawLabelsBelow(last, horizontal),
      ...drawHeading(main, figure.heading),
      ...text.flatMap(({ block, corner: [x, y] }) => block.draw([main.left + x, main.top + y])),
    ],
  };
}
