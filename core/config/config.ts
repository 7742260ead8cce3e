import { resolve } from 'node:path';
import { stringify } from 'yaml';
import type { SampleDescription } from '../datasets/sample.js';
import { ConfigError, formatPlace, nearestName, type Place } from '../errors.js';
import { Expression } from '../expr/expression.js';
import type { Logger } from '../logger.js';
import { ConfigFiles, type DiskRecord } from './config-files.js';
import { readField, spellingsOf, type Field, type Settings, type SettingValues } from './field.js';
import { duplicateError, isSlipOf, MainKeys } from './main-keys.js';
import { isBlank, nodeOf, type Entry } from './node.js';
import { expandPath } from './paths.js';
import { plainValue, type PlainValue } from './plain-value.js';
import { applyPresets, presetSettings } from './presets.js';
import { Reading, type ConfigInput, type ConfigState } from './reading.js';
import type { Traced } from './trace.js';

const SNAPSHOT_VERSION = 1;

type Origin = { readonly path: string } | { readonly object: unknown; readonly folder: string };

/** A config as plain JSON data, with the text of every file that it has read. */
export interface ConfigSnapshot extends DiskRecord {
  readonly version: number;
  readonly origin: Origin;
  readonly overrides: readonly string[];
}

interface State extends ConfigState, Pick<ConfigSnapshot, 'origin' | 'overrides'> {
  /** The yielding keys that have been taken for ours. */
  readonly claimed: Set<string>;
  /** Why others have not. */
  readonly misfits: Map<string, ConfigError>;
}

const reasonOf = ({ reason, hint }: ConfigError): string => [reason, hint].join(' ').trim();

/** The user's configuration. A manager receives the view for its sample. */
export class Config {
  /** @internal The keys that were asked of this view. */
  readonly keysRead = new Set<string>();

  /** @internal Use `load`, `fromObject` or `fromSnapshot`. */
  constructor(
    private readonly state: State,
    private readonly sample?: SampleDescription,
  ) {}

  /** @internal `overrides` are the command line's `key=value` arguments. */
  static load(path: string, overrides: readonly string[] = [], files = new ConfigFiles()): Config {
    if (/\.[cm]?[jt]s$/.test(path)) {
      throw new ConfigError(`"${path}" is code, not a config.`, {
        hint: 'List a plugin or an analysis module under "plugins" in a config. Run a script with "eventloom exec".',
      });
    }
    return Config.open(files, { path: resolve(expandPath(path)) }, overrides);
  }

  /** @internal From what a YAML config would hold. Input paths are looked for in `baseFolder` and the working directory. */
  static fromObject(object: object, baseFolder = '.', overrides: readonly string[] = []): Config {
    const asText = (_: string, value: unknown): unknown =>
      value instanceof Expression || typeof value === 'bigint' || typeof value === 'number' ? String(value) : value;
    const plain: unknown = JSON.parse(JSON.stringify(object, asText));
    return Config.open(new ConfigFiles(), { object: plain, folder: resolve(baseFolder) }, overrides);
  }

  /** @internal `movedFiles` gives the new path of each input, such as a model, that was copied elsewhere. */
  static fromSnapshot(snapshot: ConfigSnapshot, movedFiles: Readonly<Record<string, string>> = {}): Config {
    if (snapshot.version !== SNAPSHOT_VERSION) {
      throw new ConfigError('This stored config was written by another version of Eventloom.');
    }
    return Config.open(new ConfigFiles(snapshot), snapshot.origin, snapshot.overrides, movedFiles);
  }

  private static open(files: ConfigFiles, origin: Origin, overrides: readonly string[], movedFiles = {}): Config {
    const document =
      'path' in origin ? files.pairs(origin.path) : nodeOf(origin.object, { file: 'config' }, origin.folder);
    const keys = new MainKeys(document, overrides);
    applyPresets(keys, files);
    const inputs = new Map(
      Object.keys(files.record().texts).map((path) => [path, { key: 'config', path, isConfig: true }]),
    );
    return new Config({
      files,
      keys,
      movedFiles,
      inputs,
      samplePatterns: new Map(),
      claimed: new Set(),
      misfits: new Map(),
      origin,
      overrides,
    });
  }

  /** The main config's absolute path, if it is a file. */
  get path(): string | undefined {
    return 'path' in this.state.origin ? this.state.origin.path : undefined;
  }

  /** @internal Take it after `validate`, which reads every file that the declared keys name. */
  snapshot(): ConfigSnapshot {
    const { files, origin, overrides } = this.state;
    return { version: SNAPSHOT_VERSION, origin, overrides, ...files.record() };
  }

  /** @internal The same config without the rows whose `sample=` leaves this sample out. */
  forSample(sample: SampleDescription): Config {
    return new Config(this.state, sample);
  }

  /** Whether the main key has a value. `key=` on the command line takes it away. */
  has(key: string): boolean {
    const entry = this.state.keys.get(key);
    return entry !== undefined && !isBlank(entry.value);
  }

  /** Whether any of these keys has a value, in any of its spellings. */
  hasAny(settings: Settings): boolean {
    return Object.entries(settings).some(([name, field]) => spellingsOf(name, field).some((key) => this.has(key)));
  }

  /** Where the key's value stands; the main config itself for a key that is not set. */
  placeOf(key: string): Place {
    const { keys, files } = this.state;
    return keys.get(key)?.value.place ?? { file: this.path === undefined ? 'config' : files.source(this.path).file };
  }

  /** A key of the user's own: as text, or as lists and maps of text. With a field, as that field reads it. */
  get(key: string): PlainValue | undefined;
  get<T>(key: string, field: Field<T>): T;
  get(key: string, field: Field<unknown> = plainValue().optional()): unknown {
    if (field.definition.yields) return this.spare(key, field);
    const { keys } = this.state;
    for (const spelling of spellingsOf(key, field)) keys.used.add(spelling);
    this.keysRead.add(key);
    const entry = this.entryOf(key, field);
    const reading = new Reading(this.state, this.sample, entry?.key ?? key);
    if (entry) return readField(field, entry.value, reading);
    const { absent, type, help } = field.definition;
    if (absent) return absent(reading);
    throw new ConfigError(`The key "${key}" is required.`, {
      place: this.placeOf(key),
      hint: `Add ${key} (${type}).${help ? ` ${help}` : ''}`,
    });
  }

  read<S extends Settings>(settings: S): SettingValues<S> {
    return Object.fromEntries(
      Object.entries(settings).map(([key, field]) => [key, this.get(key, field)]),
    ) as SettingValues<S>;
  }

  /** @internal The value of a yielding key, unless something else has read it or it holds what the field can't take. */
  spare<T>(key: string, field: Field<T>): T | undefined {
    const [{ keys, claimed, misfits }, entry] = [this.state, this.entryOf(key, field)];
    if (!entry || keys.used.has(key)) return undefined;
    try {
      const value = readField(field, entry.value, new Reading(this.state, this.sample, key));
      claimed.add(key);
      return value;
    } catch (error) {
      if (!(error instanceof ConfigError)) throw error;
      misfits.set(key, error);
      return undefined;
    }
  }

  /** @internal What reading a key takes from the config. */
  trace(key: string, field: Field<unknown>): Traced[] {
    const [entry, spent] = [this.entryOf(key, field), { files: 0, values: 0, trace: [] }];
    if (entry)
      readField(field.optional(), entry.value, new Reading(this.state, this.sample, entry.key, key, [], spent));
    return spent.trace;
  }

  /** @internal A key as it is written. That counts as no use of it. */
  peek(key: string): unknown {
    const { keys } = this.state;
    const entry = keys.get(key);
    return entry && keys.show(entry.value);
  }

  /** @internal Where an input is now, which is elsewhere if a run has frozen it. */
  presentPath(path: string): string {
    return this.state.movedFiles[path] ?? path;
  }

  private entryOf(key: string, field: Field<unknown>): Entry | undefined {
    const { keys } = this.state;
    const given = spellingsOf(key, field).flatMap((spelling) => keys.get(spelling) ?? []);
    const overriding = given.filter((entry) => keys.overridden.has(entry.key));
    const [entry, second] = overriding.length > 0 ? overriding : given;
    if (second) throw duplicateError(`"${entry.key}", also spelt "${second.key}",`, second.place, entry.place);
    return entry;
  }

  /** @internal Reads every declared key that is set, and refuses a key that nothing reads and that is close to a declared one. */
  validate(allSettings: readonly Settings[], logger: Logger): void {
    const all = [presetSettings, ...allSettings].flatMap((settings: Settings) => Object.entries(settings));
    const declared = all.filter(([, { definition }]) => !definition.yields);
    for (const [key, field] of declared) {
      if (spellingsOf(key, field).some((spelling) => this.state.keys.get(spelling))) this.get(key, field.optional());
    }
    for (const [key, field] of all) if (field.definition.yields) this.spare(key, field);
    const known = declared.flatMap(([key, field]) => spellingsOf(key, field));
    for (const { key, place } of this.unreadEntries()) {
      const nearest = nearestName(key, known);
      const misfit = this.state.misfits.get(key);
      if (nearest !== undefined && (key.endsWith('Config') || isSlipOf(key, nearest))) {
        if (!misfit) throw new ConfigError(`Unknown key "${key}".`, { place, hint: `Did you mean "${nearest}"?` });
        const hint = [misfit.hint, `Or did you mean the key "${nearest}"?`].join(' ').trim();
        throw new ConfigError(misfit.reason, { place: misfit.place ?? place, hint });
      }
      if (misfit && key.endsWith('Config')) {
        logger.warn(`${formatPlace(misfit.place ?? place)}: ${key} is not used. ${reasonOf(misfit)}`);
      } else if (key.endsWith('Config')) {
        logger.warn(`${formatPlace(place)}: No manager declares "${key}". Is its plugin missing from "plugins"?`);
      }
    }
    for (const { key, path } of this.inputs().filter(({ isConfig }) => isConfig)) {
      const { file, text } = this.state.files.source(path);
      if (key !== 'config' && text.trim() === '') logger.warn(`${file}, which ${key} names, is empty.`);
    }
  }

  /** @internal Call it once the managers and the analysis code have had their chance to read. */
  noteUnreadKeys(logger: Logger): void {
    const entries = this.unreadEntries();
    const unread = entries.map(({ key, place }) => `"${key}" (${formatPlace(place)})`);
    const reasons = entries.flatMap(({ key }) => this.state.misfits.get(key) ?? []).map(reasonOf);
    if (unread.length > 0)
      logger.warn([`Nothing reads the key${unread.length > 1 ? 's' : ''} ${unread.join(', ')}.`, ...reasons].join(' '));
  }

  /** @internal The keys of the command line that nothing has read so far. */
  unreadOverrides(): string[] {
    return this.unreadEntries().flatMap(({ key }) => (this.state.keys.overridden.has(key) ? [key] : []));
  }

  private unreadEntries(): Entry[] {
    const { keys, claimed } = this.state;
    return keys.entries().filter(({ key }) => !keys.used.has(key) && !claimed.has(key));
  }

  /** @internal The files read or named so far; all of them after `validate`. Event files are not among them. */
  inputs(): ConfigInput[] {
    return [...this.state.inputs.values()];
  }

  /** @internal The `sample=` patterns of the rows read so far, each with its first place. */
  samplePatterns(): ReadonlyMap<string, Place> {
    return this.state.samplePatterns;
  }

  /** @internal The main keys after overrides and `${key}` as YAML, followed by the text of each further config file. */
  resolved(): string {
    const { keys, files } = this.state;
    const main = Object.fromEntries(keys.entries().map(({ key, value }) => [key, keys.show(value)]));
    const paths = new Set(
      this.inputs().flatMap(({ path, key, isConfig }) => (isConfig && key !== 'config' ? [path] : [])),
    );
    const further = [...paths]
      .map((path) => files.source(path))
      .map(({ file, text }) => `--- # ${file}\n${text.trimEnd()}\n`);
    return [stringify(main, { schema: 'failsafe', lineWidth: 0, aliasDuplicateObjects: false }), ...further].join('');
  }
}
