import type { ColumnType } from '../column.js';
import { toInt32 } from '../expr/ir/arithmetic.js';
import { constant } from '../expr/ir/build.js';
import { kindOfType, makeTerm, type Source, type Term } from '../expr/ir/term.js';
import type { Site } from '../expr/site.js';
import { arrayOfList, arrayOfNestedList } from '../expr/values/arrays.js';
import { memoized, record, scalar, type Value } from '../expr/values/value.js';
import type { ColumnInfo, EventTable } from '../io/event-table.js';

export interface BranchDefault extends ColumnType {
  readonly values: readonly number[];
}

/** A branch as the first file has it, which is what the expressions were checked against. */
export class Branch implements Source {
  readonly label: string;
  /** Where it was first used. */
  site?: Site;
  length?: Term;

  constructor(
    readonly info: ColumnInfo,
    readonly fallback: BranchDefault | undefined,
  ) {
    this.label = info.name;
  }

  fingerprint(): unknown {
    const { name, type, depth, counter, fixedLength } = this.info;
    return [name, type, depth, counter, fixedLength, this.fallback];
  }
}

/** Where an event comes from. */
export class Origin implements Source {
  readonly label: string;

  constructor(readonly part: 'file' | 'entry') {
    this.label = `input.${part}`;
  }

  /** A cache knows a file by its content, under any path. */
  fingerprint(): unknown {
    return this.part === 'entry' ? this.label : undefined;
  }
}

function originObject(): Value {
  const kinds = { file: 'string', entry: 'int' } as const;
  const field = (part: string): Value | undefined => {
    if (part !== 'file' && part !== 'entry') return undefined;
    const source = makeTerm({ op: 'source', source: new Origin(part) }, { kind: 'bool' });
    return scalar(makeTerm({ op: 'output', index: 0 }, { kind: kinds[part] }, [source]));
  };
  return record('object', () => Object.keys(kinds), field);
}

export type Schema = Pick<EventTable, 'location' | 'columnNames' | 'describe'>;

/** The columns of a sample's input. */
export class InputColumns {
  /** What expressions know as `input`. */
  readonly origin = originObject();
  private readonly defaults = new Map<string, BranchDefault>();
  private readonly names: Set<string>;

  constructor(private readonly schema: Schema) {
    this.names = new Set(schema.columnNames);
  }

  get location(): string {
    return this.schema.location;
  }

  columnNames(): Iterable<string> {
    return this.names;
  }

  has(name: string): boolean {
    return this.names.has(name);
  }

  hasDefault(name: string): boolean {
    return this.defaults.has(name);
  }

  addDefault(name: string, fallback: BranchDefault): void {
    this.defaults.set(name, fallback);
    this.names.add(name);
  }

  describe(name: string): ColumnInfo | undefined {
    const [info, fallback] = [this.schema.describe(name), this.defaults.get(name)];
    // Where a default stands in, its length owes nothing to a counter.
    return fallback
      ? { name, type: (info ?? fallback).type, depth: (info ?? fallback).depth, unreadable: info?.unreadable }
      : info;
  }

  private readonly branch = memoized((name: string) => {
    const info = this.describe(name)!;
    // A counter of one array alone saves no check, and later files may count that array by another name.
    return new Branch(info.counter === `n${name}` ? { ...info, counter: undefined } : info, this.defaults.get(name));
  });

  valueOf(name: string, site: Site): Value {
    const { unreadable, depth, counter, fixedLength } = this.branch(name).info;
    if (unreadable) throw site.error(`The branch "${name}" of ${this.location} can't be read: ${unreadable}`);
    const values = this.part(name, 0, site);
    if (depth === 0) return scalar(values);
    if (depth === 2) return arrayOfNestedList(values, this.part(name, 1, site));
    // Arrays of one counter then have one length, which needs no check and is known without reading them.
    const fixed = fixedLength === undefined ? undefined : constant(fixedLength);
    const length = counter === undefined ? fixed : toInt32(this.part(counter, 0, site));
    return arrayOfList(values, (this.branch(name).length = length));
  }

  /** Part 0 is the values, and part 1 the bounds of inner arrays. */
  private part(name: string, index: 0 | 1, site: Site): Term {
    const branch = this.branch(name);
    branch.site ??= site;
    const { type, depth } = branch.info;
    const source = makeTerm({ op: 'source', source: branch }, { kind: 'bool' });
    const typing = index === 0 ? { kind: kindOfType(type), stored: type } : { kind: 'int32' as const };
    return makeTerm({ op: 'output', index }, { ...typing, isList: depth > 0 }, [source]);
  }
}
