// One sample's services and managers, from their construction to their disposal.
import { Config } from '../config/config.js';
import { Sample, withPresentFiles, type SampleDescription } from '../datasets/sample.js';
import { ConfigError, suggestName } from '../errors.js';
import type { InputRead } from '../frame/declarations.js';
import { Frame } from '../frame/frame.js';
import type { Schema } from '../frame/input-columns.js';
import { SampleFrame } from '../frame/sample-frame.js';
import { variationSettings } from '../frame/variation-choice.js';
import { Logger, SILENT } from '../logger.js';
import type { Manager, ManagerClass } from '../manager.js';
import { OutputSink } from '../output/output-sink.js';
import { checkDerivations } from '../results/derive.js';
import type { MetaEntry } from '../results/entry.js';
import { traitsByName } from '../results/first-release.js';
import type { Identity } from '../results/identity.js';
import type { Analysis } from './analysis.js';
import { blaming, blamingFrame, type Culprit } from './blame.js';
import { CodeDeclarations } from './code-declarations.js';
import { ManagerContainer } from './container.js';
import { SampleAnalyzer } from './analysis-code.js';
import { ownKeyDigests, sampleDigests, type Fingerprint } from './fingerprint.js';
import { SampleSink, type Covered, type Files, type Output } from './sample-sink.js';

export type { Output };

/** A manager that stands in for a built-in one may put its results as that did in release 0.1, without their traits. */
function withTraitsOfBuiltIns(entries: readonly MetaEntry[]): MetaEntry[] {
  const declared = new Set(entries.map(({ role }) => role));
  return entries.map((entry) => {
    const traits = entry.role || entry.combine ? {} : traitsByName(entry);
    return traits.role && declared.has(traits.role) ? entry : { ...entry, ...traits };
  });
}

export class LifeCycle {
  readonly frame: SampleFrame;
  readonly container: ManagerContainer;
  /** What the sample adds to the identity of its results, as it was when everything had been booked. */
  digests: Omit<Identity, keyof Fingerprint> = { ownKeys: {}, ofSample: {} };
  private readonly sink: SampleSink;
  private readonly initialized = new Set<Manager>();
  private initializing: Promise<void> = Promise.resolve();
  private isSealed = false;
  private isRehearsing = false;
  private isDisposed = false;

  private constructor(
    private readonly analysis: Analysis,
    description: SampleDescription,
    schema: Schema,
    logger: Logger,
    files?: Files,
  ) {
    const heard = (): Logger => (this.isRehearsing ? SILENT : logger);
    const managers = { find: (key: ManagerClass | string) => this.findManager(key), settle: () => this.initializing };
    const construct = (type: ManagerClass, dependencies: unknown[]): Manager => {
      const culprit = this.culpritOf(type);
      const given = dependencies.map((each) =>
        each === this.frame && !culprit.isBuiltIn ? blamingFrame(this.frame, culprit) : each,
      );
      return blaming(culprit, 'its constructor', () => new type(...(given as never[])));
    };
    this.container = new ManagerContainer(
      [
        [Config, () => analysis.config.forSample(description)],
        [Sample, () => new Sample(description)],
        [Logger, (): Logger => ({ info: (text) => heard().info(text), warn: (text) => heard().warn(text) })],
        [SampleSink, () => new SampleSink(files)],
        [OutputSink, (c) => c.get(SampleSink)],
        [
          SampleFrame,
          (c) => new SampleFrame(schema, c.get(Sample), c.get(Config).read(variationSettings), c.get(Logger)),
        ],
        [Frame, (c) => c.get(SampleFrame)],
        [CodeDeclarations, (c) => new CodeDeclarations(c.get(SampleFrame), c.get(Sample), c.get(Logger))],
        [SampleAnalyzer, (c) => new SampleAnalyzer(c.get(Sample), c.get(Config), c.get(CodeDeclarations), managers)],
      ],
      analysis.managers,
      construct,
    );
    this.frame = this.container.get(SampleFrame);
    this.sink = this.container.get(SampleSink);
  }

  /** Gives it with everything declared, checked and booked. The caller disposes of it. */
  static async create(
    analysis: Analysis,
    sample: SampleDescription,
    schema: Schema,
    logger: Logger,
    files?: Files,
  ): Promise<LifeCycle> {
    const description = withPresentFiles(sample, (path) => analysis.config.presentPath(path));
    const created = new LifeCycle(analysis, description, schema, logger, files);
    const { container } = created;
    try {
      await created.declare();
      await created.call('book');
      container.get(CodeDeclarations).book();
      created.frame.endBooking();
      created.digests = {
        ownKeys: ownKeyDigests(analysis, container.get(Config).keysRead),
        ofSample: sampleDigests(description, container.get(Sample).fieldsRead),
        cuts: created.frame.outlinesOfCuts(),
      };
      return created;
    } catch (error) {
      await created.dispose().catch(() => undefined);
      throw error;
    }
  }

  async finalize(covered: Covered, inputs: readonly InputRead[]): Promise<Output> {
    const { analysis, container, sink } = this;
    this.frame.complete(inputs);
    const output = await sink.gather(covered, async () => {
      await this.call('finalize');
      const skipped = covered.coverage.files.flatMap(({ location, isSkipped }) => (isSkipped ? location : []));
      const lists = { 'code.hash': analysis.codeHashes(), [`skipped_files.${covered.sample.name}`]: skipped };
      for (const [key, lines] of Object.entries(lists))
        if (lines.length > 0) sink.recordProvenance(key, lines.join('\n'));
      for (const { role, name } of container.managers.map(({ constructor }) => constructor as ManagerClass)) {
        if (role) sink.recordProvenance(`plugin.${role}`, name);
      }
    });
    checkDerivations(output.entries, output.derivations);
    const hasStandIn = container.managers.some(
      (manager) => (manager.constructor as ManagerClass).replaces && !this.builtInOf(manager),
    );
    return hasStandIn ? { ...output, entries: withTraitsOfBuiltIns(output.entries) } : output;
  }

  /** What the built-in managers would put for the events so far. A plugin's `finalize` is promised real results, and is not called. */
  async rehearse(covered: Covered): Promise<Output> {
    const finalize = async (): Promise<void> => {
      for (const manager of this.container.managers) {
        const type = this.builtInOf(manager);
        if (type && !type.onlyWritesFiles) await (type.prototype as Manager).finalize?.call(manager);
      }
    };
    this.frame.complete([]);
    this.isRehearsing = true;
    return this.sink.gather(covered, finalize, true).finally(() => {
      this.frame.complete();
      this.isRehearsing = false;
    });
  }

  /** The names of the managers that may put results which a rehearsal lacks. */
  unrehearsed(): string[] {
    const { container } = this;
    return container.managers
      .filter((manager) => manager.finalize !== (this.builtInOf(manager)?.prototype as Manager | undefined)?.finalize)
      .filter((manager) => container.injects(manager, OutputSink))
      .map(({ constructor }) => constructor.name);
  }

  /** Every manager gets its turn, even if one fails. */
  async dispose(): Promise<void> {
    if (this.isDisposed) return;
    this.isDisposed = true;
    const failures: unknown[] = [];
    for (const manager of this.container.managers.toReversed()) {
      try {
        await this.callOne(manager, 'dispose');
      } catch (error) {
        failures.push(error);
      }
    }
    if (failures.length > 0) throw failures[0];
  }

  private async declare(): Promise<void> {
    for (const type of this.analysis.managers) this.container.get(type);
    for (const manager of this.container.managers) await this.initialize(manager);
    for (const { name, run } of this.analysis.code) {
      await blaming({ name }, 'its analysis code', () => run(this.container.get(SampleAnalyzer)));
      await this.initializing;
    }
    this.isSealed = true;
    this.frame.seal();
  }

  private initialize(manager: Manager): void | Promise<void> {
    if (this.initialized.has(manager)) return;
    this.initialized.add(manager);
    return this.callOne(manager, 'initialize');
  }

  /** A script's class is another copy than the one that `plugins` loaded, so a class is also known by its name. */
  private findManager(key: ManagerClass | string): Manager {
    const { managers } = this.container;
    const known = [...managers.map(({ constructor }) => constructor as ManagerClass), ...this.analysis.known];
    const name = typeof key === 'string' ? key : key.name;
    const type =
      known.find((each) => each === key) ??
      known.findLast((each) => each.name === name) ??
      known.findLast(({ role }) => role === key);
    if (!type) {
      const names = new Set(known.flatMap(({ name, role }) => (role ? [role, name] : [name])));
      throw new ConfigError(`There is no manager "${name}".`, {
        hint: suggestName(name, names) ?? 'List its file under "plugins".',
      });
    }
    const count = managers.length;
    const manager = this.container.get(type);
    if (managers.length > count && this.isSealed) {
      throw new ConfigError(`${type.name} took no part in the run.`, { hint: 'Ask for it before the run too.' });
    }
    for (const made of managers.slice(count)) {
      const pending = this.initialize(made);
      if (pending) this.initializing = Promise.all([this.initializing, pending]).then(() => undefined);
    }
    // It is awaited once the code returns, unless that fails first.
    this.initializing.catch(() => undefined);
    return manager;
  }

  /** The built-in manager that it is, or extends. */
  private builtInOf(manager: Manager): ManagerClass | undefined {
    return this.analysis.host.managers.find((type) => manager instanceof type);
  }

  private culpritOf(type: ManagerClass): Culprit {
    return { name: type.name, isBuiltIn: !this.analysis.outsiders.includes(type) };
  }

  private async call(hook: keyof Manager): Promise<void> {
    for (const manager of this.container.managers) await this.callOne(manager, hook);
  }

  private callOne(manager: Manager, hook: keyof Manager): void | Promise<void> {
    return blaming(this.culpritOf(manager.constructor as ManagerClass), hook, () => manager[hook]?.());
  }
}
