import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { MicroContext, MicroRow } from '../micro.js';

function analysisWith(plots: number): object {
  const simulated = Object.entries({ dy: 4000, ttbar: 830, signal: 30 }).map(([name, xsec]) => ({
    name,
    xsec,
    files: `toy/${name}.root`,
    signal: name === 'signal',
  }));
  return {
    datasetManifest: { lumi: 5, datasets: [...simulated, { name: 'data', files: 'toy/data.root', dtype: 'data' }] },
    counterWeightBranch: 'genWeight',
    metaFile: 'meta.root',
    weightConfig: [{ name: 'generator', value: 'genWeight', sample: 'mc' }],
    systematicConfig: [{ name: 'met', column: 'MET_pt', up: 'MET_pt * 1.05', down: 'MET_pt * 0.95', sample: 'mc' }],
    histogramConfig: Array.from({ length: plots }, (_, i) => ({
      name: `met${i}`,
      variable: 'MET_pt',
      label: 'p_{T}^{miss} [GeV]',
      bins: 50,
      lowerBound: 0,
      upperBound: 100 + i,
    })),
  };
}

export async function measure(context: MicroContext): Promise<MicroRow[]> {
  const plots = context.quick ? 5 : 100;
  writeFileSync(join(context.workFolder, 'plots.yaml'), JSON.stringify(analysisWith(plots)));
  await context.eventloom('toy', 'toy');
  await context.eventloom('run', 'plots.yaml');
  const outputs = ['plotDirectory=plots', 'plotFormats=png,pdf,svg', 'reportFile=report.html'];
  const ours = await context.time(() => context.eventloom('plot', 'plots.yaml', ...outputs));
  const { length: files } = readdirSync(join(context.workFolder, 'plots'));
  if (files !== 3 * plots) throw new Error(`${plots} plots in three formats gave ${files} files`);
  const what = `eventloom plot, ${plots} stacks with data and ratio, as PNG, PDF, SVG and a report`;
  return [{ what, ours, target: { underSeconds: 10 } }];
}
