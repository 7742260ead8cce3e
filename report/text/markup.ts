import { LATEX_OF_CHARACTER } from './symbols.js';
import type { Accent, RichText, TextStyle } from './tlatex.js';

/** How one output language spells text. Every argument but that of `text` is already in that language. */
interface Markup {
  text(text: string): string;
  sub(body: string): string;
  sup(body: string): string;
  accent(accent: Accent, body: string): string;
  style(style: TextStyle, body: string): string;
}

function render(nodes: RichText, markup: Markup): string {
  const inner = (body: RichText): string => render(body, markup);
  const pieces = nodes.map((node) => {
    switch (node.kind) {
      case 'text':
        return markup.text(node.text);
      case 'scripts':
        return (node.sub ? markup.sub(inner(node.sub)) : '') + (node.sup ? markup.sup(inner(node.sup)) : '');
      case 'accent':
        return markup.accent(node.accent, inner(node.body));
      case 'style':
        return markup.style(node.style, inner(node.body));
      case 'frac':
        return `(${inner(node.above)})/(${inner(node.below)})`;
      case 'splitline':
        return `${inner(node.above)} ${inner(node.below)}`;
    }
  });
  return pieces.join('');
}

const COMBINING = { bar: '\u0304', tilde: '\u0303', hat: '\u0302', vec: '\u20d7', dot: '\u0307', slash: '\u0338' };

const plain: Markup = {
  text: (text) => text,
  sub: (body) => `_${body}`,
  sup: (body) => `^${body}`,
  accent: (accent, body) => (accent === 'sqrt' ? `√${body}` : body + COMBINING[accent]),
  style: (_, body) => body,
};

/** Also right for SVG, and inside quoted attributes. */
export function escapeHtml(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

const html: Markup = {
  ...plain,
  text: escapeHtml,
  sub: (body) => `<sub>${body}</sub>`,
  sup: (body) => `<sup>${body}</sup>`,
};

const markdown: Markup = { ...html, text: (text) => text.replace(/[\\`*_[\]<>&|~$]/g, '\\$&') };

const LATEX_ESCAPES: Readonly<Record<string, string>> = {
  '\\': '\\textbackslash{}',
  '~': '\\textasciitilde{}',
  '^': '\\textasciicircum{}',
  '<': '\\textless{}',
  '>': '\\textgreater{}',
  // After the line break of the row before, these two would be taken for its options.
  '[': '{[}',
  '*': '{*}',
};

function escapeLatex(character: string): string {
  const command = LATEX_OF_CHARACTER.get(character);
  if (command && character !== '+') return `\\ensuremath{${command}}`;
  return LATEX_ESCAPES[character] ?? ('&%$#_{}'.includes(character) ? `\\${character}` : character);
}

const latex: Markup = {
  text: (text) => [...text].map(escapeLatex).join(''),
  sub: (body) => `\\textsubscript{${body}}`,
  sup: (body) => `\\textsuperscript{${body}}`,
  accent: (accent, body) => `\\ensuremath{\\${accent === 'slash' ? 'not' : accent}{\\mbox{${body}}}}`,
  style: ({ bold, italic }, body) => (bold ? `\\textbf{${body}}` : italic ? `\\textit{${body}}` : body),
};

export const toPlainText = (text: RichText): string => render(text, plain);
export const toHtml = (text: RichText): string => render(text, html);
export const toMarkdown = (text: RichText): string => render(text, markdown);
export const toLatex = (text: RichText): string => render(text, latex);
