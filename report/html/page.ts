// The sections of the report, as HTML.
import { withoutCredentials } from '../../core/io/sources/location.js';
import { filesRead, type CoveredFile } from '../../core/results/coverage.js';
import type { SampleResults } from '../../core/results/results.js';
import { counted } from '../../core/wording.js';
import type { Plot } from '../plots/plot.js';
import { tableToHtml } from '../tables/formats.js';
import type { Table } from '../tables/table.js';
import { escapeHtml, toPlainText } from '../text/markup.js';
import { parseTLatex } from '../text/tlatex.js';
import type { PageContent, Section } from './frame.js';

export interface DrawnPlot extends Omit<Plot, 'draw'> {
  /** A `data:` URL. */
  readonly source: string;
  readonly width: number;
  readonly height: number;
}

interface Report {
  readonly title: string;
  readonly plots: readonly DrawnPlot[];
  /** By the heading that they stand under. */
  readonly tables: Readonly<Record<string, readonly Table[]>>;
  /** `events` is NaN where it is blinded. */
  readonly samples: readonly Omit<SampleResults, 'entries'>[];
  readonly blinded: boolean;
  readonly warnings: readonly string[];
  readonly provenance: Readonly<Record<string, string>>;
}

function figure({ path, section, keywords, source, width, height }: DrawnPlot): string {
  const words = [section, ...keywords, ...keywords.map((keyword) => toPlainText(parseTLatex(keyword)))];
  const image = `<img loading="lazy" width="${width}" height="${height}" alt="${escapeHtml(path)}" src="${source}">`;
  return `<figure data-search="${escapeHtml(words.join(' '))}"><button>${image}</button><figcaption>${escapeHtml(path)}</figcaption></figure>`;
}

export function plotsSection(plots: readonly DrawnPlot[], heading = 'Plots'): Section {
  const blocks = [...new Set(plots.map(({ section }) => section))].map((section) => {
    const figures = plots.filter((plot) => plot.section === section).map(figure);
    return `<section><h3>${escapeHtml(section)}</h3><div class="plots">\n${figures.join('\n')}\n</div></section>`;
  });
  return { heading, html: blocks.join('\n') };
}

function tableBlock(table: Table): string {
  const heading = `<h3>${escapeHtml(table.title)}</h3>`;
  return `<div data-search="${escapeHtml(table.name)}">${heading}<div class="table">${tableToHtml(table)}</div></div>`;
}

/** The cells are HTML. */
function textTable(columns: readonly string[], rows: readonly (readonly string[])[]): string[] {
  if (rows.length === 0) return [];
  const head = columns.map((column) => `<th>${column}</th>`).join('');
  const body = rows.map((cells) => `<tr data-search>${cells.map((cell) => `<td>${cell}</td>`).join('')}</tr>`);
  return [`<table class="texts"><thead><tr>${head}</tr></thead><tbody>\n${body.join('\n')}\n</tbody></table>`];
}

function folded(summary: string, text: string): string {
  return `<details><summary>${summary}</summary><pre>${escapeHtml(text)}</pre></details>`;
}

function sampleRow({ sample, coverage }: Report['samples'][number]): string[] {
  const { events } = coverage;
  const [files, skippedFiles] = [filesRead(coverage), coverage.files.filter(({ isSkipped }) => isSkipped)];
  const fields = Object.entries(sample.fields).map(([key, value]) => `${key}=${value}`);
  const listed = (all: readonly CoveredFile[], what: string): string =>
    folded(`${all.length} ${what}`, all.map(({ location }) => withoutCredentials(location)).join('\n'));
  return [
    escapeHtml(sample.name),
    sample.dtype,
    Number.isNaN(events) ? 'blinded' : String(events),
    listed(files, 'read') + (skippedFiles.length > 0 ? listed(skippedFiles, 'skipped') : ''),
    escapeHtml(fields.join(', ')),
  ];
}

function provenanceRow([key, value]: [string, string]): string[] {
  const lines = value.trimEnd().split('\n').length;
  return [escapeHtml(key), lines > 3 ? folded(`${lines} lines`, value) : `<pre>${escapeHtml(value)}</pre>`];
}

export function reportContent({ title, plots, tables, samples, blinded, warnings, provenance }: Report): PageContent {
  const items = warnings.map((warning) => `<li data-search>${escapeHtml(warning)}</li>`);
  const further = Object.entries({
    ...Object.fromEntries(Object.entries(tables).map(([heading, all]) => [heading, all.map(tableBlock)])),
    Warnings: [items.length > 0 ? `<ul>${items.join('\n')}</ul>` : '<p data-search>None.</p>'],
    Samples: textTable(['Sample', 'Type', 'Events', 'Files', 'Fields'], samples.map(sampleRow)),
    Provenance: textTable(['Key', 'Value'], Object.entries(provenance).map(provenanceRow)),
  }).map(([heading, blocks]) => ({ heading, html: blocks.join('\n') }));
  const notices = [
    ...(blinded ? ['This analysis is blinded.'] : []),
    ...(items.length > 0 ? [`<a href="#warnings">${counted(items.length, 'warning')}</a>`] : []),
  ];
  const sections = [plotsSection(plots), ...further].filter(({ html }) => html !== '');
  return { title, notices, sections, paths: plots.map(({ path }) => path) };
}
