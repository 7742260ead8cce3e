// Puts a report's content into a page: as a file that needs no other, or as the page that `watch` serves.
import { createHash } from 'node:crypto';
import { escapeHtml } from '../text/markup.js';
import { SCRIPT, STYLE } from './assets.js';
import { LIVE_SCRIPT, LIVE_STYLE } from './live-assets.js';

export interface Section {
  readonly heading: string;
  readonly html: string;
  /** It is of an earlier run than the plots. */
  readonly isOutdated?: boolean;
}

/** Plain data. */
export interface PageContent {
  readonly title: string;
  /** As HTML. */
  readonly notices: readonly string[];
  readonly sections: readonly Section[];
  /** Of its plots. */
  readonly paths?: readonly string[];
}

/** What `watch` is doing. */
export interface Status {
  readonly kind: 'running' | 'preview' | 'done' | 'failed';
  readonly text: string;
  /** Another for each state of the page. */
  readonly version: string;
}

const hashOf = (text: string): string => `'sha256-${createHash('sha256').update(text).digest('base64')}'`;
const anchorOf = (heading: string): string => heading.toLowerCase().replaceAll(' ', '-');

function sectionHtml({ heading, html, isOutdated }: Section): string {
  const title = `<h2 id="${anchorOf(heading)}">${heading}${isOutdated ? ' (of the last complete run)' : ''}</h2>`;
  return `<section${isOutdated ? ' class="outdated"' : ''}>${title}\n${html}\n</section>`;
}

function statusHtml({ kind, text, version }: Status): string {
  return `<pre id="status" role="status" class="${kind}" data-version="${escapeHtml(version)}">${escapeHtml(text)}</pre>\n`;
}

/** With a `status`, the page follows its server. */
export function pageHtml({ title, notices, sections }: PageContent, status?: Status): string {
  const [style, script] = status ? [STYLE + LIVE_STYLE, SCRIPT + LIVE_SCRIPT] : [STYLE, SCRIPT];
  // The page can load nothing and run no script but its own, whatever a label holds.
  const policy = `default-src 'none'; img-src data:; style-src ${hashOf(style)}; script-src ${hashOf(script)}`;
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}${status ? "; connect-src 'self'" : ''}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escapeHtml(title)}</title>
<style>${style}</style>
</head>
<body>
<header>
<h1>${escapeHtml(title)}</h1>
<nav>${sections.map(({ heading }) => `<a href="#${anchorOf(heading)}">${heading}</a>`).join('')}</nav>
<input type="search" placeholder="Search plots and tables" aria-label="Search">
</header>
<main>
${notices.map((notice) => `<p class="notice">${notice}</p>`).join('')}
${sections.map(sectionHtml).join('\n')}
<p id="nothing" hidden>Nothing matches.</p>
</main>
<dialog></dialog>
${status ? statusHtml(status) : ''}<script>${script}</script>
</body>
</html>
`;
}
