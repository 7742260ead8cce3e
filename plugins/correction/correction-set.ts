import { ConfigError, readJsonFile, suggestName, type Place } from '../../core/index.js';
import { cachedByFile } from '../support/file-cache.js';
import { JsonNode } from '../support/json-node.js';
import { DefinedCorrection, type Correction } from './correction.js';
import { readCompoundCorrection, readCorrection } from './schema/read-definition.js';

function byName(entries: readonly JsonNode[]): Map<string, JsonNode> {
  const named = new Map<string, JsonNode>();
  for (const entry of entries) {
    const name = entry.get('name').string();
    if (named.has(name)) entry.fail(`the name "${name}" occurs twice`);
    named.set(name, entry.named(name));
  }
  return named;
}

/** A correctionlib file. A correction is checked when it is first asked for, since an analysis uses few of them. */
export class CorrectionSet {
  private readonly file: string;
  private readonly plain: ReadonlyMap<string, JsonNode>;
  private readonly compound: ReadonlyMap<string, JsonNode>;
  private readonly checked = new Map<string, Correction>();

  constructor(root: JsonNode) {
    this.file = root.file;
    if (!root.isObject || !root.get('schema_version').isPresent) {
      root.fail('this is not a correctionlib file: it has no schema_version');
    }
    const version = root.get('schema_version');
    if (version.number() !== 2) version.expected('2, the only version that is read');
    this.plain = byName(root.get('corrections').list());
    this.compound = byName(root.get('compound_corrections').optionalList());
  }

  get names(): string[] {
    return [...new Set([...this.plain.keys(), ...this.compound.keys()])];
  }

  /** A plain correction, or else a compound one. `place` is where the name was written. */
  get(name: string, place?: Place): Correction {
    const correction = this.checked.get(name) ?? this.check(name, place);
    this.checked.set(name, correction);
    return correction;
  }

  /** The first step of a compound correction. */
  firstMemberOf(name: string): string | undefined {
    return this.plain.has(name) ? undefined : this.compound.get(name)?.get('stack').list()[0]?.string();
  }

  private check(name: string, place?: Place): Correction {
    const plain = this.plain.get(name);
    if (plain) return new DefinedCorrection(readCorrection(plain), plain.value);
    const compound = this.compound.get(name);
    if (compound) {
      const definition = readCompoundCorrection(compound, this.plain);
      const members = compound.get('stack').list();
      return new DefinedCorrection(definition, [
        compound.value,
        ...members.map((each) => this.plain.get(each.string())!.value),
      ]);
    }
    const { names } = this;
    const hint = suggestName(name, names) ?? `Its ${names.length} corrections have names like "${names[0]}".`;
    throw new ConfigError(`There is no correction "${name}" in ${this.file}`, {
      place,
      hint: names.length > 0 ? hint : 'It holds none.',
    });
  }
}

export const readCorrectionSet = cachedByFile(
  (path, place) => new CorrectionSet(new JsonNode(readJsonFile(path, place), path)),
);
