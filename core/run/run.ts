import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import type { Analysis } from '../analysis/analysis.js';
import { LifeCycle } from '../analysis/life-cycle.js';
import { resolveSamples } from '../datasets/resolve-samples.js';
import type { SampleDescription } from '../datasets/sample.js';
import { EventloomError } from '../errors.js';
import { RecordedSchema } from '../frame/recorded-schema.js';
import type { EventTable } from '../io/event-table.js';
import { RunLogger } from '../logger.js';
import type { RunResults, SampleResults } from '../output/run-results.js';
import { StagedFiles } from '../output/staged-files.js';
import { auditVariations } from './audit-variations.js';
import { runOnThreads } from './thread-pool.js';
import type { Job, SamplePlan, Task, TaskOutcome } from './job.js';
import { planTasks } from './plan-tasks.js';
import { provenanceOf } from './provenance.js';
import { SampleCollector } from './sample-collector.js';
import { SampleInputs } from './sample-inputs.js';
import { runSettings } from './settings.js';
import { TaskRunner } from './task-runner.js';

export interface CollectedResults extends RunResults {
  /** The paragraphs that the managers wrote, for each sample. */
  readonly summaries: readonly (readonly string[])[];
}

/** An analysis whose samples have been found and checked, from which no event has been read yet. */
export class Run {
  readonly files: StagedFiles;
  readonly plans: SamplePlan[] = [];
  /** One for each plan. They hold the totals. */
  readonly lifeCycles: LifeCycle[] = [];
  private readonly inputs: SampleInputs;
  private tasks?: readonly Task[];
  private madeWith?: Promise<RunResults['provenance']>;

  private constructor(
    readonly analysis: Analysis,
    private readonly samples: readonly SampleDescription[],
    readonly logger: RunLogger,
  ) {
    const eventFiles = samples.flatMap(({ files, friends }) => [
      ...files,
      ...friends.flatMap((friend) => friend.files),
    ]);
    this.files = new StagedFiles([...eventFiles, ...analysis.config.inputs().map(({ path }) => path)]);
    this.inputs = new SampleInputs(analysis.config);
  }

  /** The config must have been validated. The caller closes the run. */
  static async prepare(analysis: Analysis, logger: RunLogger, samples?: readonly SampleDescription[]): Promise<Run> {
    const run = new Run(analysis, samples ?? (await resolveSamples(analysis.config, logger)), logger);
    try {
      for (const sample of run.samples) await run.addSample(sample);
      const frames = run.lifeCycles.map(({ frame }) => frame);
      const hasSimulation = run.samples.some(({ dtype }) => dtype === 'mc');
      for (const warning of hasSimulation ? auditVariations(frames, analysis.config) : []) logger.warn(warning);
      return run;
    } catch (error) {
      await run.close().catch(() => undefined);
      throw error;
    }
  }

  /** Takes up a run that another process planned. */
  static async restore(
    analysis: Analysis,
    logger: RunLogger,
    job: Job,
    provenance: RunResults['provenance'],
  ): Promise<Run> {
    const run = await Run.prepare(
      analysis,
      logger,
      job.samples.map(({ sample }) => sample),
    );
    run.tasks = job.tasks;
    run.madeWith = Promise.resolve(provenance);
    return run;
  }

  /** As things stood when it was first asked for. */
  provenance(): Promise<RunResults['provenance']> {
    return (this.madeWith ??= provenanceOf(this.analysis.config, this.samples));
  }

  async planJob(profile = false): Promise<Job> {
    const tasks = (this.tasks ??= await planTasks(this.samples, this.analysis.config, this.inputs));
    return { analysis: this.analysis.spec(), samples: this.plans, tasks, profile };
  }

  /** The outcomes of this run's job, or of a job with some of its tasks, from this machine's threads. */
  runOnThreads(job: Job): AsyncIterable<TaskOutcome> {
    const { config } = this.analysis;
    return runOnThreads(
      job,
      config,
      new TaskRunner(job, config, this.inputs, this.logger, (index) => this.lifeCycles[index]),
    );
  }

  /** Merges one outcome for each of the tasks, in order, and finalizes each sample. */
  async collect(
    tasks: readonly Task[],
    outcomes: AsyncIterable<TaskOutcome>,
    onMerged?: (task: Task, outcome: TaskOutcome) => void,
  ): Promise<CollectedResults> {
    const { analysis, lifeCycles, logger } = this;
    const general = this.provenance();
    const holdsBack = analysis.config.get('skipBadFiles', runSettings.skipBadFiles);
    const collectors = this.samples.map((sample, i) => new SampleCollector(sample, lifeCycles[i], logger, holdsBack));
    const samples: SampleResults[] = [];
    const finishUpTo = async (end: number): Promise<void> => {
      for (let index = samples.length; index < end; index++) {
        samples.push(await collectors[index].finish());
        await lifeCycles[index].dispose();
      }
    };
    let merged = 0;
    for await (const outcome of outcomes) {
      const task = tasks[merged++];
      await finishUpTo(task.sample);
      await collectors[task.sample].add(task, outcome);
      onMerged?.(task, outcome);
    }
    if (merged !== tasks.length) throw new EventloomError(`Only ${merged} of ${tasks.length} tasks gave a result.`);
    await finishUpTo(collectors.length);
    const provenance = Object.assign({}, await general, ...lifeCycles.map(({ sink }) => sink.provenance)) as Record<
      string,
      string
    >;
    return { samples, provenance, warnings: logger.warnings, summaries: lifeCycles.map(({ sink }) => sink.summary) };
  }

  /** The results of a run over no events: every object that the real one will give, empty. */
  async rehearse(): Promise<RunResults> {
    const folder = mkdtempSync(join(tmpdir(), 'eventloom-'));
    const files = { declare: () => undefined, stagingPath: (path: string) => join(folder, basename(path).slice(-100)) };
    const [samples, silent]: [SampleResults[], RunLogger] = [[], new RunLogger()];
    try {
      for (const { sample, schema } of this.plans) {
        const analysis = await LifeCycle.create(this.analysis, sample, new RecordedSchema(schema), silent, files);
        samples.push(await new SampleCollector(sample, analysis, silent).finish().finally(() => analysis.dispose()));
      }
    } finally {
      rmSync(folder, { recursive: true, force: true });
    }
    return { samples, provenance: {}, warnings: [] };
  }

  /** Releases everything, and removes the outputs that were not committed. */
  async close(): Promise<void> {
    try {
      await this.inputs.close();
      for (const analysis of this.lifeCycles) await analysis.dispose();
    } finally {
      this.files.discard();
    }
  }

  private async addSample(sample: SampleDescription): Promise<void> {
    const schema = new RecordedSchema(await this.firstTable(sample));
    this.lifeCycles.push(await LifeCycle.create(this.analysis, sample, schema, this.logger, this.files));
    this.plans.push({ sample, schema: schema.record() });
  }

  /** A file without events may lack its branches too, so the first that has any is the one to check against. */
  private async firstTable(sample: SampleDescription): Promise<EventTable> {
    let [empty, fault]: [string?, Error?] = [];
    for (const location of sample.files) {
      try {
        if ((await this.inputs.open(sample, location)).entries > 0)
          return await this.inputs.openWithFriends(sample, location);
        empty ??= location;
      } catch (error) {
        if (!this.inputs.maySkip(error, location)) throw error;
        fault ??= error;
      }
    }
    if (empty !== undefined) return this.inputs.openWithFriends(sample, empty);
    throw new EventloomError(`The sample ${sample.name} has no file that can be read. ${fault?.message ?? ''}`.trim());
  }
}
