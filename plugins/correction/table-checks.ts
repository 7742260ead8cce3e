// Notices the ways to misuse a table that give a wrong factor and no error.
import { col, expr, formatPlace, type Expression, type ExpressionPart } from '../../core/index.js';
import type { Frame, FunctionDeclaration, Logger, Place } from '../../core/index.js';
import { counted } from '../support/counted.js';
import { NOMINAL_WEIGHT } from '../weight/weight-manager.js';
import type { Correction } from './correction.js';
import type { Span } from './schema/spans.js';

/** How an event's values lie to the bins. */
const [INSIDE, OUTSIDE, MIRRORED] = [0, 1, 2];
/** Tables are often clamped on purpose, so fewer than this share of events outside say nothing. */
const MOSTLY = 0.9;
const OFTEN_MIRRORED = 0.1;
const FEWEST_EVENTS = 3;
/** Of each file. They tell as much as all would, and take no time. */
const ENTRIES_LOOKED_AT = 20_000;
/** No angle or pseudorapidity is above it, and few tables in pt end below. */
const LARGEST_ANGLE = 7;

export interface TableUse {
  /** The column or function. */
  readonly column: string;
  /** Names it in messages. */
  readonly title: string;
  readonly correction: Correction;
  /** One for each input of the correction. A function has none. */
  readonly inputs?: readonly ExpressionPart[];
  readonly place?: Place;
}

const describeSpan = ([lower, upper]: Span): string => `bins from ${lower} to ${upper}`;
const limiting = (text: string, [lower, upper]: Span): string => `max(${lower}, min(${text}, ${upper}))`;

/** A function's calls can stand anywhere, so its arguments are judged by the branches that they are. */
export function doubtAboutArguments(
  { inputs, spans }: Correction,
  open: readonly number[],
): FunctionDeclaration['doubt'] {
  return (branches) => {
    for (const [position, branch] of branches.entries()) {
      const span = spans?.get(open[position]);
      if (!span || !branch) continue;
      const reason = `${branch} is given as "${inputs[open[position]].name}", which has ${describeSpan(span)}`;
      const isAngle = /(^|[_.])(eta|phi)$|[a-z](Eta|Phi)$/.test(branch);
      if (isAngle ? span[0] > LARGEST_ANGLE : /(^|[_.])pt$|[a-z]Pt$/.test(branch) && span[1] < LARGEST_ANGLE)
        return {
          reason,
          advice: `The order is ${open.map((at) => inputs[at].name).join(', ')}. If this is meant, add 0 to it.`,
        };
      if (isAngle && span[0] >= 0) return { reason, advice: 'Write abs() around it. If this is meant, add 0 to it.' };
    }
    return undefined;
  };
}

/** Looks at the selected events, for the tables that a result depends on. */
export class TableChecks {
  private readonly uses: TableUse[] = [];
  private readonly verdicts: [start: string, verdict: () => string | undefined][] = [];

  constructor(
    private readonly frame: Frame,
    private readonly logger: Logger,
  ) {}

  watch(use: TableUse): void {
    this.uses.push(use);
  }

  book(): void {
    for (const use of this.uses) {
      const verdicts = [this.bookSpans(use), ...(use.correction.hasEmptyBins ? [this.bookEmptyBins(use)] : [])];
      const start = `${use.place ? `${formatPlace(use.place)}: ` : ''}${use.title}: `;
      for (const verdict of verdicts) this.verdicts.push([start, verdict]);
    }
  }

  finalize(): void {
    for (const [start, verdict] of this.verdicts) {
      const message = verdict();
      if (message) this.logger.warn(start + message);
    }
  }

  private bookSpans({ column, correction, inputs }: TableUse): () => string | undefined {
    const among = this.frame.has('input') ? undefined : expr`input.entry < ${ENTRIES_LOOKED_AT}`;
    const watched = [...(inputs ? (correction.spans ?? []) : [])].map(([input, span]) => {
      const value = expr`${inputs![input]}`;
      const counts = this.frame.countIfUsed(column, MIRRORED + 1, () => this.placing(value, span), among);
      return { text: String(inputs![input]).trim(), name: correction.inputs[input].name, span, counts };
    });
    return () => {
      const shares = watched.map(({ counts, ...input }) => {
        const [inside, outside, mirrored] = counts();
        const events = Math.max(FEWEST_EVENTS, inside + outside + mirrored);
        return { ...input, outside: (outside + mirrored) / events, mirrored: mirrored / events };
      });
      const far = shares.filter(({ outside }) => outside >= MOSTLY);
      if (far.length > 1 || far.some(({ outside, mirrored }) => outside === 1 && mirrored === 0)) {
        const facts = far.map(({ text, name, span }) => `${text} is outside "${name}" with its ${describeSpan(span)}`);
        return (
          `in nearly all selected events ${facts.join(', and ')}.\n  Check the order and the units of the inputs of ` +
          `${correction.signature}. If this is meant, write ${limiting(far[0].text, far[0].span)}.`
        );
      }
      const signed = shares.find(({ mirrored }) => mirrored >= OFTEN_MIRRORED);
      return (
        signed &&
        `${signed.text} is negative in many selected events, but "${signed.name}" has ${describeSpan(signed.span)}.\n  ` +
          `Write abs(${signed.text}). If this is meant, write ${limiting(signed.text, signed.span)}.`
      );
    };
  }

  private placing(value: Expression, [lower, upper]: Span): Expression {
    const values = this.asArray(value);
    const isMirrored = lower < 0 ? expr`false` : expr`${values}.some(x => x < 0 && -x >= ${lower} && -x < ${upper})`;
    const isInside = expr`${values}.some(x => x >= ${lower} && x <= ${upper})`;
    const isOutside = expr`${values}.some(x => x < ${lower} || x > ${upper})`;
    return expr`${isMirrored} ? ${MIRRORED} : ${isInside} ? ${INSIDE} : ${isOutside} ? ${OUTSIDE} : -1`;
  }

  private bookEmptyBins({ column, correction, inputs }: TableUse): () => string | undefined {
    const { frame } = this;
    const counts = frame.countIfUsed(column, 2, () => {
      const isWeight = frame.has(NOMINAL_WEIGHT) && frame.uses(col(NOMINAL_WEIGHT), column);
      const isZero = inputs ? expr`${this.asArray(col(column))}.some(x => x == 0)` : expr`${isWeight}`;
      return isWeight ? expr`${isZero} && ${col(NOMINAL_WEIGHT)} == 0` : isZero;
    });
    return () => {
      const [, events] = counts();
      if (events === 0) return undefined;
      return (
        `"${correction.name}" has bins that were never filled, and gives 0 in ${counted(events, 'selected event')}.\n  ` +
        'Cut those away, limit the inputs, or give such bins a value with emptyBins. If 0 is meant, write emptyBins: 0.'
      );
    };
  }

  private asArray(value: Expression): Expression {
    const type = this.frame.typeOf(value);
    const depth = type.kind === 'column' ? type.depth : 0;
    return depth === 0 ? expr`[${value}]` : depth === 1 ? value : expr`${value}.flat()`;
  }
}
