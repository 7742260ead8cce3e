import { Config } from '../config/config.js';
import { Sample, type SampleDescription } from '../datasets/sample.js';
import { ConfigError, suggestName } from '../errors.js';
import { Frame } from '../frame/frame.js';
import type { Schema } from '../frame/input-columns.js';
import { SampleFrame } from '../frame/sample-frame.js';
import { variationSettings } from '../frame/variation-choice.js';
import { Logger } from '../logger.js';
import type { Manager, ManagerClass } from '../manager.js';
import { OutputSink } from '../output/output-sink.js';
import type { Analysis } from './analysis.js';
import { blaming, blamingFrame, type Culprit } from './blame.js';
import { CodeDeclarations } from './code-declarations.js';
import { ManagerContainer } from './container.js';
import { SampleAnalyzer } from './analysis-code.js';
import { SampleSink, type Files } from './sample-sink.js';

/** One sample's frame and managers, taken through their life cycle. */
export class LifeCycle {
  readonly frame: SampleFrame;
  readonly sink: SampleSink;
  readonly container: ManagerContainer;
  private readonly declarations: CodeDeclarations;
  private readonly analyzer: SampleAnalyzer;
  private readonly initialized = new Set<Manager>();
  private initializing: Promise<void> = Promise.resolve();
  private isSealed = false;
  private isDisposed = false;

  private constructor(
    private readonly analysis: Analysis,
    description: SampleDescription,
    schema: Schema,
    logger: Logger,
    files?: Files,
  ) {
    const config = analysis.config.forSample(description);
    const sample = new Sample(description);
    this.frame = new SampleFrame(schema, sample, config.read(variationSettings));
    this.sink = new SampleSink(files);
    const services = [
      [Config, config],
      [Sample, sample],
      [Frame, this.frame],
      [OutputSink, this.sink],
      [Logger, logger],
    ] as const;
    this.declarations = new CodeDeclarations(this.frame, sample, logger);
    this.analyzer = new SampleAnalyzer(sample, config, this.declarations, {
      find: (key) => this.findManager(key),
      settle: () => this.initializing,
    });
    const construct = (type: ManagerClass, dependencies: unknown[]): Manager => {
      const culprit = this.culpritOf(type);
      const given = dependencies.map((each) =>
        each === this.frame && !culprit.isBuiltIn ? blamingFrame(this.frame, culprit) : each,
      );
      return blaming(culprit, 'its constructor', () => new type(...(given as never[])));
    };
    this.container = new ManagerContainer(
      [...services, [CodeDeclarations, this.declarations], [SampleAnalyzer, this.analyzer]],
      analysis.managers,
      construct,
    );
  }

  /** Gives it with everything declared, checked and booked. The caller disposes of it. */
  static async create(
    analysis: Analysis,
    sample: SampleDescription,
    schema: Schema,
    logger: Logger,
    files?: Files,
  ): Promise<LifeCycle> {
    const created = new LifeCycle(analysis, sample, schema, logger, files);
    try {
      await created.declare();
      await created.call('book');
      created.declarations.book();
      created.frame.endBooking();
      return created;
    } catch (error) {
      await created.dispose().catch(() => undefined);
      throw error;
    }
  }

  async finalize(): Promise<void> {
    await this.call('finalize');
    const hashes = this.analysis.codeHashes();
    if (hashes.length > 0) this.sink.recordProvenance('code.hash', hashes.join('\n'));
    for (const { constructor } of this.container.managers) {
      const { role, name } = constructor as { role?: string; name: string };
      if (role) this.sink.recordProvenance(`plugin.${role}`, name);
    }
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
      await blaming({ name }, 'its analysis code', () => run(this.analyzer));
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
