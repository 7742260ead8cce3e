import type { SampleDescription } from '../datasets/sample.js';
import { ConfigError, type Place } from '../errors.js';
import { isYamlPath, type ConfigFiles } from './config-files.js';
import { LIMITS } from './limits.js';
import type { MainKeys } from './main-keys.js';
import type { ConfigNode, Scalar, Source } from './node.js';
import type { Traced } from './trace.js';

/** A file that the config rests on. */
export interface ConfigInput {
  /** The main key that led to it; `config` for the main config. */
  readonly key: string;
  readonly path: string;
  /** Its text is part of a snapshot. Any other is only named by the config, like a model. */
  readonly isConfig: boolean;
}

/** What all views of one config share. */
export interface ConfigState {
  readonly files: ConfigFiles;
  readonly keys: MainKeys;
  readonly movedFiles: Readonly<Record<string, string>>;
  readonly inputs: Map<string, ConfigInput>;
  /** The first use of each `sample=` pattern. */
  readonly samplePatterns: Map<string, Place>;
}

export type TextParser = (source: Source) => ConfigNode;

/** The circumstances in which a field reads its value. */
export class Reading {
  constructor(
    readonly state: ConfigState,
    readonly sample: SampleDescription | undefined,
    private readonly mainKey: string,
    /** The key or field being read, for messages. */
    readonly name = mainKey,
    private readonly trail: readonly string[] = [],
    private readonly spent: { files: number; values: number; readonly trace?: Traced[] } = { files: 0, values: 0 },
  ) {}

  /** Set while a fingerprint is taken. */
  get trace(): Traced[] | undefined {
    return this.spent.trace;
  }

  of(name: string): Reading {
    return new Reading(this.state, this.sample, this.mainKey, name, this.trail, this.spent);
  }

  /** The node with `${key}` filled in. */
  expand(node: ConfigNode): ConfigNode {
    if (++this.spent.values <= LIMITS.values) return this.state.keys.expand(node);
    throw new ConfigError(`${this.mainKey} holds more than the limit of ${LIMITS.values} values.`, {
      place: node.place,
    });
  }

  /** The content of the file that `name` names, and the reading to go on with inside it. */
  open(name: Scalar, parseText: TextParser): [ConfigNode, Reading] {
    const { files } = this.state;
    const path = files.find(name);
    files.checkTrail(this.trail, path, name.place);
    if (++this.spent.files > LIMITS.includedFiles) {
      throw new ConfigError(`${this.mainKey} includes more than the limit of ${LIMITS.includedFiles} files.`, {
        place: name.place,
      });
    }
    this.note(path, true);
    const content = isYamlPath(path) ? files.yaml(path, name.place) : parseText(files.source(path, name.place));
    return [content, new Reading(this.state, this.sample, this.mainKey, this.name, [...this.trail, path], this.spent)];
  }

  /** The text of the file that `name` names, for a parser of its own. Nothing if it is YAML, which `open` reads. */
  sourceOf(name: Scalar): Source | undefined {
    const path = this.state.files.find(name);
    this.note(path, true);
    return isYamlPath(path) ? undefined : this.state.files.source(path, name.place);
  }

  /** The absolute path of a file that something else will read. */
  input(name: Scalar): string {
    const path = this.state.files.find(name);
    const present = this.state.movedFiles[path] ?? path;
    if (this.trace) this.trace.push({ kind: 'file', name: this.name, path: present });
    else this.note(path, false);
    return present;
  }

  private note(path: string, isConfig: boolean): void {
    this.state.inputs.set(`${this.mainKey}\n${path}`, { key: this.mainKey, path, isConfig });
  }
}
