import { distance } from 'fastest-levenshtein';
import { ConfigError, formatPlace, suggestName, type Place } from '../errors.js';
import { LIMITS } from './limits.js';
import { isBlank, layersOf, type ConfigNode, type Entry, type Scalar } from './node.js';
import { REPEATABLE_KEY } from './parse-text.js';
import { trimmed, unquoted } from './scan.js';

const REFERENCE = /\$(\$?)\{([A-Za-z_][\w.-]*)\}/g;
/** The keys whose value adds to a preset's. Any other replaces it. */
const ADDING_KEY = /Config$|^plugins$/;

export function duplicateError(what: string, place: Place, first: Place, hint = 'Keep one of them.'): ConfigError {
  return new ConfigError(`${what} is given twice; the first is at ${formatPlace(first)}.`, { place, hint });
}

/** Whether the names differ so little that one is no key of the user's own. `saveDirectory` is not `tableDirectory`. */
export function isSlipOf(key: string, known: string): boolean {
  const bare = (name: string): string => name.toLowerCase().replace(/[-_]/g, '');
  return distance(bare(key), bare(known)) <= 2;
}

/** The keys of the main config after the command line's overrides, and `${key}`. */
export class MainKeys {
  private readonly byKey = new Map<string, Entry>();
  /** The keys that something has asked for. */
  readonly used = new Set<string>();
  readonly overridden = new Set<string>();
  /** The values that presets have given. */
  readonly ofPresets = new WeakSet<ConfigNode>();
  private readonly expanded = new Map<string, ConfigNode>();

  constructor(document: ConfigNode, overrides: readonly string[]) {
    if (document.kind === 'mapping') document.entries.forEach((entry) => this.add(entry));
    else if (!isBlank(document)) {
      throw new ConfigError('A main config in YAML is a map of "key: value" lines.', {
        place: document.place,
        hint: 'A file of key=value lines must not end in .yaml.',
      });
    }
    for (const entry of overrides.map(parseOverride)) {
      if (this.overridden.has(entry.key)) {
        throw new ConfigError(`"${entry.key}" is given twice.`, { place: entry.place, hint: 'Keep one of them.' });
      }
      this.overridden.add(entry.key);
      this.byKey.set(entry.key, entry);
    }
  }

  private add(entry: Entry): void {
    const first = this.byKey.get(entry.key);
    if (first === undefined) return void this.byKey.set(entry.key, entry);
    if (entry.key !== REPEATABLE_KEY) throw duplicateError(`The key "${entry.key}"`, entry.place, first.place);
    const items = [first.value, entry.value].flatMap((node) => (node.kind === 'sequence' ? node.items : [node]));
    this.byKey.set(entry.key, { ...first, value: { kind: 'sequence', items, place: first.value.place } });
  }

  addBeneath(preset: MainKeys): void {
    this.expanded.clear();
    for (const entry of preset.entries()) {
      const own = this.byKey.get(entry.key);
      this.ofPresets.add(entry.value);
      if (own === undefined) this.byKey.set(entry.key, entry);
      else if (ADDING_KEY.test(entry.key) && !(isBlank(own.value) && this.overridden.has(entry.key))) {
        const items = [entry.value, ...layersOf(own.value)];
        this.byKey.set(own.key, {
          ...own,
          value: { kind: 'sequence', items, place: own.value.place, isLayered: true },
        });
      }
    }
  }

  get(key: string): Entry | undefined {
    return this.byKey.get(key);
  }

  entries(): Entry[] {
    return [...this.byKey.values()];
  }

  /** Fills in `${key}`. A value that is nothing else becomes that key's value, be it a list or a map. */
  expand(node: ConfigNode, trail: readonly string[] = []): ConfigNode {
    if (node.kind !== 'scalar' || node.isExpanded || !node.text.includes('${')) return node;
    const [first] = node.text.matchAll(REFERENCE);
    const leading = first?.index === 0 && first[1] === '' ? this.valueOf(first[2], node.place, trail) : undefined;
    if (leading && first[0] === node.text && !node.isInclude && node.hashTail === undefined) return leading;
    const fill = (text: string): string => {
      let { length } = text;
      return text.replace(REFERENCE, (written, escape: string, key: string) => {
        const value = escape ? written.slice(1) : this.textOf(this.valueOf(key, node.place, trail), key, node.place);
        if ((length += value.length) <= LIMITS.valueLength) return value;
        throw new ConfigError(`This value grows past the limit of ${LIMITS.valueLength} characters.`, {
          place: node.place,
        });
      });
    };
    // A path is looked for beside the file that gave its beginning.
    const folder = leading?.kind === 'scalar' ? leading.folder : node.folder;
    return { ...node, text: fill(node.text), layout: node.layout && fill(node.layout), folder, isExpanded: true };
  }

  /** The value as plain data, for the record. It counts as no use of any key, and leaves what it cannot fill in. */
  show(node: ConfigNode): unknown {
    if (node.kind === 'sequence') return node.items.map((item) => this.show(item));
    if (node.kind === 'mapping')
      return Object.fromEntries(node.entries.map(({ key, value }) => [key, this.show(value)]));
    const text = node.text.replace(REFERENCE, (written, escape: string, key: string) => {
      const value = escape ? undefined : this.expanded.get(key);
      return value?.kind === 'scalar' ? value.text : written;
    });
    return node.isInclude ? `!include ${text}` : text + (node.hashTail ?? '');
  }

  private valueOf(key: string, place: Place, trail: readonly string[]): ConfigNode {
    const entry = this.byKey.get(key);
    if (entry === undefined) {
      const hint =
        suggestName(key, this.byKey.keys()) ?? `Set it in the main config, or give ${key}=... on the command line.`;
      throw new ConfigError(`\${${key}} names no main key.`, { place, hint });
    }
    if (trail.includes(key)) {
      throw new ConfigError(`These keys use each other: ${[...trail.slice(trail.indexOf(key)), key].join(' -> ')}.`, {
        place,
      });
    }
    if (trail.length > LIMITS.nesting) {
      throw new ConfigError(`\${key} is nested deeper than the limit of ${LIMITS.nesting}.`, { place });
    }
    this.used.add(key);
    let value = this.expanded.get(key);
    if (value === undefined) this.expanded.set(key, (value = this.expandAll(entry.value, [...trail, key])));
    return value;
  }

  /** Done for the whole of a value that is referred to, so that a list which holds itself is found out at once. */
  private expandAll(node: ConfigNode, trail: readonly string[]): ConfigNode {
    if (node.kind === 'scalar') return this.expand(node, trail);
    if (node.kind === 'sequence') return { ...node, items: node.items.map((item) => this.expandAll(item, trail)) };
    // A row's own names are filled in when it is read.
    if (node.entries.some(({ key }) => key === 'for')) return node;
    return { ...node, entries: node.entries.map((entry) => ({ ...entry, value: this.expandAll(entry.value, trail) })) };
  }

  private textOf(value: ConfigNode, key: string, place: Place): string {
    if (value.kind === 'scalar' && !value.isInclude) return value.text;
    if (value.kind === 'sequence' && value.items.every((item) => item.kind === 'scalar')) {
      return value.items.map((item) => this.textOf(item, key, place)).join(', ');
    }
    throw new ConfigError(`\${${key}} is not a plain value, so it cannot be part of a longer one.`, { place });
  }
}

function parseOverride(argument: string): Entry {
  const place = { file: 'command line' };
  const [, key, text] = /^([A-Za-z_][\w.-]*)=(.*)$/s.exec(argument) ?? [];
  if (key === undefined) {
    throw new ConfigError(`Expected key=value, but found "${argument}".`, {
      place,
      hint: 'Write no blank around "=". Quote a value that has blanks or wildcards in it.',
    });
  }
  const value: Scalar = { kind: 'scalar', text, place };
  return { key, place, value: unquoted(trimmed(value)) };
}
