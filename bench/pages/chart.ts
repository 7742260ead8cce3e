import { ENGINES, secondsOf, type Results } from '../harness/results.js';
import { adlIds } from './figures.js';
import { ENGINE_NAMES, figure } from './format.js';

// From the Okabe-Ito palette, which readers with any common colour blindness can tell apart.
const COLOURS = { eventloom: '#0072b2', rdataframe: '#e69f00', coffea: '#009e73', uproot: '#cc79a7' };
const [COLUMNS, PANEL_WIDTH, PANEL_HEIGHT, TOP, MARGIN] = [3, 290, 116, 64, 16];
const [NAME_WIDTH, LONGEST_BAR, ROW_HEIGHT] = [80, 145, 20];
const SUBJECTS = [
  'MET',
  'jet pT',
  'central jets',
  'two hard jets',
  'muon pairs',
  'trijets',
  'jet cleaning',
  'three leptons',
];

function panel(results: Results, id: string, title: string): string[] {
  const bars = ENGINES.map((engine) => ({ engine, seconds: secondsOf(results, id, engine) })).filter(
    ({ seconds }) => seconds > 0,
  );
  const longest = Math.max(...bars.map(({ seconds }) => seconds));
  return [
    `<text font-weight="bold">${title}</text>`,
    ...bars.flatMap(({ engine, seconds }, row) => {
      const [y, width] = [9 + row * ROW_HEIGHT, Math.max(1, Math.round((LONGEST_BAR * seconds) / longest))];
      return [
        `<text y="${y + 12}">${ENGINE_NAMES[engine]}</text>`,
        `<rect x="${NAME_WIDTH}" y="${y}" width="${width}" height="15" fill="${COLOURS[engine]}"/>`,
        `<text x="${NAME_WIDTH + width + 5}" y="${y + 12}">${figure(seconds, ' s')}</text>`,
      ];
    }),
  ];
}

/** Whole-process times on one thread: a panel for each ADL task on zlib and one for the full analysis. */
export function chartOf(results: Results): string {
  const panels = [
    ...adlIds('zlib').map((id, i) => panel(results, id, `ADL ${i + 1}: ${SUBJECTS[i]}`)),
    panel(results, 'full/analysis', 'Full analysis, 50 variations'),
  ];
  const [width, height] = [
    MARGIN + COLUMNS * PANEL_WIDTH,
    TOP - MARGIN + Math.ceil(panels.length / COLUMNS) * PANEL_HEIGHT,
  ];
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" font-family="Helvetica, Arial, sans-serif" font-size="12" fill="#222">`,
    '<rect width="100%" height="100%" fill="#fff"/>',
    `<text x="${MARGIN}" y="28" font-size="15">Time for the whole process on one thread. Shorter is better; each panel has its own scale.</text>`,
    ...panels.flatMap((content, i) => [
      `<g transform="translate(${MARGIN + (i % COLUMNS) * PANEL_WIDTH} ${TOP + Math.floor(i / COLUMNS) * PANEL_HEIGHT})">`,
      ...content,
      '</g>',
    ]),
    '</svg>\n',
  ].join('\n');
}
