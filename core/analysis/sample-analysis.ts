import { Config } from '../config/config.js';
import { Sample, type SampleDescription } from '../datasets/sample.js';
import { EventloomError, messageOf } from '../errors.js';
import { Frame } from '../frame/frame.js';
import type { Schema } from '../frame/input-columns.js';
import { SampleFrame } from '../frame/sample-frame.js';
import { variationSettings } from '../frame/variation-choice.js';
import { Logger } from '../logger.js';
import type { Manager } from '../manager.js';
import { OutputSink } from '../output/output-sink.js';
import type { Analysis } from './analysis.js';
import { ManagerContainer } from './container.js';
import { SampleSink, type Files } from './sample-sink.js';

async function blaming(name: string, hook: string, action: () => unknown): Promise<void> {
  try {
    await action();
  } catch (cause) {
    if (cause instanceof EventloomError) throw cause;
    throw new EventloomError(`${name} failed in ${hook}: ${messageOf(cause)}`, {
      hint: 'Run again with --verbose to see where.',
      cause,
    });
  }
}

/** One sample's frame and managers, taken through their life cycle. */
export class SampleAnalysis {
  readonly frame: SampleFrame;
  readonly sink: SampleSink;
  readonly container: ManagerContainer;
  private isDisposed = false;

  private constructor(
    analysis: Analysis,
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
    this.container = new ManagerContainer(services, analysis.managers);
  }

  /** Gives it with everything declared, checked and booked. The caller disposes of it. */
  static async create(
    analysis: Analysis,
    sample: SampleDescription,
    schema: Schema,
    logger: Logger,
    files?: Files,
  ): Promise<SampleAnalysis> {
    const created = new SampleAnalysis(analysis, sample, schema, logger, files);
    try {
      for (const type of analysis.managers)
        await blaming(type.name, 'its constructor', () => created.container.get(type));
      await created.call('initialize');
      created.frame.seal();
      await created.call('book');
      created.frame.endBooking();
      return created;
    } catch (error) {
      await created.dispose().catch(() => undefined);
      throw error;
    }
  }

  async finalize(): Promise<void> {
    await this.call('finalize');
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
      await blaming(manager.constructor.name, 'dispose', () => manager.dispose?.()).catch((error) =>
        failures.push(error),
      );
    }
    if (failures.length > 0) throw failures[0];
  }

  private async call(hook: keyof Manager): Promise<void> {
    for (const manager of this.container.managers)
      await blaming(manager.constructor.name, hook, () => manager[hook]?.());
  }
}
