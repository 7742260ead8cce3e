import type { LifeCycle } from '../analysis/life-cycle.js';
import type { SampleDescription } from '../datasets/sample.js';
import { EventloomError } from '../errors.js';
import type { InputRead } from '../frame/declarations.js';
import { withoutCredentials } from '../io/sources/location.js';
import type { Logger } from '../logger.js';
import type { SampleResults } from '../output/run-results.js';
import type { FilledTask, Task, TaskOutcome } from './job.js';
import { withoutSecrets } from './without-secrets.js';

/** Merges one sample's outcomes, which come in order, into its results. */
export class SampleCollector {
  private readonly read: InputRead[] = [];
  private readonly skippedFiles: string[] = [];
  private held: FilledTask[] = [];
  private entriesRead = 0;
  private fault?: string;

  /** With `holdsBack`, nothing of a file counts until all of it has proved sound. */
  constructor(
    private readonly sample: SampleDescription,
    private readonly analysis: LifeCycle,
    private readonly logger: Logger,
    private readonly holdsBack = false,
  ) {}

  async add({ location, part, parts }: Task, outcome: TaskOutcome): Promise<void> {
    if ('badFile' in outcome) this.fault ??= outcome.badFile;
    else this.held.push(outcome);
    const isLast = part === parts - 1;
    if (this.holdsBack && !isLast) return;

    const { held, fault } = this;
    this.held = [];
    for (const { states, entriesRead, warnings } of fault === undefined ? held : []) {
      await this.analysis.frame.merge(states);
      this.entriesRead += entriesRead;
      for (const warning of warnings) this.logger.warn(warning);
    }
    if (!isLast) return;
    if (fault === undefined) {
      this.read.push({ location, entries: held[0].entries, entriesRead: this.entriesRead });
    } else {
      this.skippedFiles.push(location);
      this.logger.warn(`Skipped ${withoutCredentials(location)}: ${fault}`);
    }
    this.entriesRead = 0;
    this.fault = undefined;
  }

  async finish(): Promise<SampleResults> {
    const { sample, analysis, read, skippedFiles } = this;
    if (read.length === 0 && skippedFiles.length > 0) {
      throw new EventloomError(`Every file of the sample ${sample.name} is bad.`);
    }
    analysis.frame.complete(read);
    await analysis.finalize();
    const files = read.map(({ location }) => location);
    if (skippedFiles.length > 0)
      analysis.sink.recordProvenance(`skipped_files.${sample.name}`, skippedFiles.map(withoutCredentials).join('\n'));
    const events = read.reduce((sum, { entriesRead }) => sum + entriesRead, 0);
    return withoutSecrets({ sample, entries: analysis.sink.entries, files, skippedFiles, events });
  }
}
