import { ConfigError, Expression, type Frame, type ValueType } from '../../core/index.js';

export interface SavedColumn {
  readonly name: string;
  readonly source: Expression;
  /** What the counter of such arrays is called, unless the input has one. */
  readonly counterName: string;
}

export interface Fields {
  readonly columns: SavedColumn[];
  /** Those that are not numbers, text or arrays of them. */
  readonly unsavable: string[];
  /** Those that lead to objects of a collection, and so perhaps in circles. */
  readonly links: string[];
}

/** Worked out from the others, and `idx` would mean something else once the skim is read. */
const UNSAVED_FIELDS = ['idx', 'p4'];
const FOUR_VECTOR = {
  kept: ['pt', 'eta', 'phi', 'mass'],
  redundant: ['energy', 'px', 'py', 'pz', 'p', 'theta', 'rapidity'],
};
const IDENTIFIER = /^[A-Za-z_$][\w$]*$/;
const DEEPEST_NESTING = 3;

export function typeIfAny(frame: Frame, source: Expression): ValueType | undefined {
  try {
    return frame.typeOf(source);
  } catch (error) {
    if (error instanceof ConfigError) return undefined;
    throw error;
  }
}

function essential(fields: readonly string[]): readonly string[] {
  const { kept, redundant } = FOUR_VECTOR;
  const isFourVector = [...kept, ...redundant].every((field) => fields.includes(field));
  return isFourVector ? fields.filter((field) => !redundant.includes(field)) : fields;
}

/**
 * A column as it is, and a collection or object as `<name>_<field>`, with dots between nested fields. A four-vector
 * gives only pt, eta, phi and mass, unless `withRedundant`.
 */
export function splitFields(frame: Frame, name: string, source: Expression, withRedundant = false): Fields {
  const found: Fields = { columns: [], unsavable: [], links: [] };
  const visit = (path: string, part: Expression | undefined, depth: number): void => {
    const type = part && typeIfAny(frame, part);
    if (!part || !type || depth > DEEPEST_NESTING) {
      found.unsavable.push(path);
    } else if (type.kind === 'column') {
      found.columns.push({ name: path, source: part, counterName: `n${depth > 0 ? name : name.split(/[_.]/)[0]}` });
    } else if (depth > 0 && type.fields.includes('idx')) {
      found.links.push(path);
    } else {
      for (const field of withRedundant ? type.fields : essential(type.fields)) {
        if (UNSAVED_FIELDS.includes(field)) continue;
        const inner = IDENTIFIER.test(field) ? new Expression(`$0.${field}`, source.place, [part]) : undefined;
        visit(`${path}${depth > 0 ? '.' : '_'}${field}`, inner, depth + 1);
      }
    }
  };
  visit(name, source, 0);
  return found;
}
