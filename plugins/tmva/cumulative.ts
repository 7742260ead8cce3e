// The cumulative distribution behind TMVA's Gauss and Uniform transforms, after ROOT's tmva/src/PDF.cxx.
import type { Element } from './xml.js';

const CELLS = 10_000;
const LEAST = 1e-12;
const LINEAR_SPLINE = 1;

/** TMVA joins a histogram's bin centres by lines, samples those on a fine grid of floats, and joins the samples. */
export class Cumulative {
  private readonly samples = new Float32Array(CELLS);
  private readonly lowest: number;
  private readonly step: number;

  constructor(pdf: Element) {
    if (pdf.number('InterpolMethod') !== LINEAR_SPLINE || pdf.number('MaxNSmooth') !== 0)
      pdf.fail('is smoothed or not linear, which is not supported');
    const histogram = pdf.one('Histogram');
    const bins = histogram.number('NBins');
    const contents = histogram.numbers(bins).map(Math.fround);
    const edges = edgesOf(pdf, histogram, bins);
    const centres = contents.map((_, bin) => edges[bin] + (edges[bin + 1] - edges[bin]) / 2);
    [this.lowest, this.step] = [edges[0], (edges[bins] - edges[0]) / CELLS];
    for (let cell = 0, left = 0, bin = 0; cell < CELLS; cell++) {
      const x = this.centreOf(cell);
      while (left < bins - 2 && centres[left + 1] < x) left++;
      while (bin < bins - 1 && edges[bin + 1] <= x) bin++;
      const slope = (contents[left + 1] - contents[left]) / (centres[left + 1] - centres[left]);
      const y = contents[left] + (x - centres[left]) * slope;
      this.samples[cell] = Math.max(y > LEAST ? y : contents[bin], LEAST);
    }
  }

  /** Outside the range it follows the nearest line. */
  at(x: number): number {
    const { samples, step } = this;
    const left = Math.min(Math.max(Math.floor((x - this.lowest) / step - 0.5), 0), CELLS - 2);
    return samples[left] + ((x - this.centreOf(left)) * (samples[left + 1] - samples[left])) / step;
  }

  private centreOf(cell: number): number {
    return this.lowest + (cell + 0.5) * this.step;
  }
}

function edgesOf(pdf: Element, histogram: Element, bins: number): number[] {
  if (histogram.number('HasEquidistantBins') === 0) return pdf.one('HistogramBinning').numbers(bins + 1);
  const [lowest, highest] = [histogram.number('XMin'), histogram.number('XMax')];
  return Array.from({ length: bins + 1 }, (_, edge) => lowest + ((highest - lowest) * edge) / bins);
}
