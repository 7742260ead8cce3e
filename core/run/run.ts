// From an analysis to unscaled results: sets up each sample, plans the tasks, and collects what they fill.
import type { Analysis } from '../analysis/analysis.js';
import { fingerprintOf, type Fingerprint } from '../analysis/fingerprint.js';
import { LifeCycle, type Output } from '../analysis/life-cycle.js';
import { CacheFolder, troubleWarning } from '../cache/folder.js';
import { planCache, type CachePlan } from '../cache/plan.js';
import type { CacheChoice } from '../cache/settings.js';
import type { FileFacts } from '../datasets/file-facts.js';
import { resolveSamples } from '../datasets/resolve-samples.js';
import type { SampleDescription } from '../datasets/sample.js';
import { EventloomError } from '../errors.js';
import { RecordedSchema } from '../frame/recorded-schema.js';
import type { EventTable } from '../io/event-table.js';
import type { RunLogger } from '../logger.js';
import { StagedFiles } from '../output/staged-files.js';
import { arrangementOf } from '../results/assemble.js';
import type { Coverage } from '../results/coverage.js';
import type { RunResults, SampleResults } from '../results/results.js';
import { auditVariations } from './audit-variations.js';
import { stampsOf, withFriendUuids } from './changed-files.js';
import { EarlyWorkers } from './early-workers.js';
import type { Job, SamplePlan, Task, TaskOutcome } from './job.js';
import { withKeptTasks } from './kept-tasks.js';
import { chainOf, entryRangeOf, tasksOf, type ChainedFile } from './plan-tasks.js';
import { provenanceOf } from './provenance.js';
import { plannedCoverage, SampleCollector } from './sample-collector.js';
import { SampleInputs } from './sample-inputs.js';
import { runSettings } from './settings.js';
import { mapSome, surveyFiles, TREES_OPENED_BY_RUN } from './survey.js';
import { TaskRunner } from './task-runner.js';
import { runOnThreads } from './thread-pool.js';
import { withoutSecrets } from './without-secrets.js';

export interface CollectedResults extends RunResults {
  /** The paragraphs that the managers wrote, for each sample. */
  readonly summaries: readonly (readonly string[])[];
}

/** How things stood when a run began. Release 0.1 noted only the provenance. */
export interface Beginning {
  readonly provenance: RunResults['provenance'];
  readonly fingerprint?: Fingerprint;
  /** For each sample. */
  readonly files?: readonly (readonly FileFacts[])[];
}

/** An analysis whose samples have been found and checked, from which no event has been read yet. */
export class Run {
  readonly files: StagedFiles;
  readonly plans: SamplePlan[] = [];
  /** One for each plan. They hold the totals. */
  readonly lifeCycles: LifeCycle[] = [];
  private readonly inputs: SampleInputs;
  private readonly earlyWorkers = new EarlyWorkers();
  private tasks: readonly Task[] = [];
  private readonly facts: (readonly FileFacts[])[] = [];
  private fingerprint?: Fingerprint;
  private cache?: CachePlan;
  private provenance?: Promise<RunResults['provenance']>;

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

  /** The config must have been validated. The caller closes the run. A mere check opens every tree, and keeps nothing. */
  static async prepare(
    analysis: Analysis,
    logger: RunLogger,
    { isCheck = false, needsWorkers = false } = {},
  ): Promise<Run> {
    const samples = await resolveSamples(analysis.config, logger.passing, isCheck ? 'ask' : 'keep');
    const run = new Run(analysis, await mapSome(samples, withFriendUuids), logger);
    run.fingerprint = await fingerprintOf(analysis);
    if (needsWorkers) run.earlyWorkers.start(analysis, run.samples);
    return run.setUp(async (index) => {
      const [chain, facts] = await run.survey(index, isCheck ? Infinity : TREES_OPENED_BY_RUN);
      run.tasks = run.tasks.concat(tasksOf(index, chain, facts, analysis.config));
      return facts;
    });
  }

  /** Takes up a run that another process planned. */
  static restore(
    analysis: Analysis,
    logger: RunLogger,
    job: Job,
    { provenance, fingerprint, files }: Beginning,
  ): Promise<Run> {
    const run = new Run(
      analysis,
      job.samples.map(({ sample }) => sample),
      logger,
    );
    [run.tasks, run.fingerprint, run.provenance] = [job.tasks, fingerprint, Promise.resolve(provenance)];
    return run.setUp(async (index) => files?.[index] ?? (await run.survey(index, 0))[1]);
  }

  async beginning(): Promise<Beginning> {
    const provenance = await (this.provenance ??= provenanceOf(this.analysis.config, this.samples));
    return { provenance, fingerprint: this.fingerprint, files: this.facts };
  }

  /** A folder that can't be made costs only a warning. */
  async useCache(choice: CacheChoice): Promise<void> {
    const folder = new CacheFolder({ ...choice, began: Date.now() });
    folder.create();
    if (folder.trouble) return this.logger.passing.warn(troubleWarning(choice, folder.trouble));
    const stamps = await stampsOf(this.samples, this.facts.flat());
    this.cache = await planCache(folder.room, this.analysis, this.fingerprint!, stamps);
  }

  job(profile = false): Job {
    const { analysis, plans: samples, tasks, cache } = this;
    return { analysis: analysis.spec(), samples, tasks, profile, ...(cache && { cache }) };
  }

  /** The outcomes of this run's job, or of a job with some of its tasks, from this machine's threads. */
  runOnThreads(job: Job): AsyncIterable<TaskOutcome> {
    const { config } = this.analysis;
    const runner = new TaskRunner(job, config, this.inputs, this.logger, (index) => this.lifeCycles[index]);
    const compute = (part: Job): AsyncGenerator<TaskOutcome> => runOnThreads(part, config, runner, this.earlyWorkers);
    return job.cache ? withKeptTasks(job, runner, compute) : compute(job);
  }

  /** Merges one outcome for each of the tasks, in order, and finalizes each sample. Those of one sample must be in order. */
  async collect(
    tasks: readonly Task[],
    outcomes: AsyncIterable<TaskOutcome>,
    onMerged?: (task: Task, outcome: TaskOutcome, eventsSoFar: () => number[]) => void | Promise<void>,
  ): Promise<CollectedResults> {
    const { analysis, lifeCycles, logger } = this;
    const beginning = this.beginning();
    const [range, holdsBack] = [
      entryRangeOf(analysis.config),
      analysis.config.get('skipBadFiles', runSettings.skipBadFiles),
    ];
    const collectors = lifeCycles.map(({ frame }) => new SampleCollector(frame, logger, range, holdsBack));
    const [samples, outputs]: [SampleResults[], Output[]] = [[], []];
    const lastTasks = new Map(tasks.map(({ sample }, position) => [sample, position]));
    let merged = 0;
    const finishThoseDone = async (): Promise<void> => {
      for (let index = samples.length; index < collectors.length && (lastTasks.get(index) ?? -1) < merged; index++) {
        const covered = this.covered(index, collectors[index].coverage(this.samples[index].name, this.facts[index]));
        outputs.push(await lifeCycles[index].finalize(covered, collectors[index].read));
        samples.push({ ...covered, entries: outputs[index].entries, derivations: outputs[index].derivations });
        await lifeCycles[index].dispose();
      }
    };
    for await (const outcome of outcomes) {
      await finishThoseDone();
      const task = tasks[merged++];
      await collectors[task.sample].add(task, outcome);
      await onMerged?.(task, outcome, () => collectors.map(({ events }) => events));
      if (merged < tasks.length) logger.stopIfStrict();
    }
    if (merged !== tasks.length) throw new EventloomError(`Only ${merged} of ${tasks.length} tasks gave a result.`);
    await finishThoseDone();
    const provenance = { ...(await beginning).provenance };
    for (const output of outputs) Object.assign(provenance, output.provenance);
    const summaries = outputs.map(({ summary }) => summary);
    return { ...arrangementOf(analysis.config), samples, provenance, warnings: logger.lastingWarnings, summaries };
  }

  /** What the built-in managers give for the events so far, at first none, with the coverage that is planned. */
  async rehearse(): Promise<RunResults> {
    const { config } = this.analysis;
    const samples: SampleResults[] = [];
    for (const [index, lifeCycle] of this.lifeCycles.entries()) {
      const tasks = this.tasks.filter(({ sample }) => sample === index);
      const covered = this.covered(index, plannedCoverage(this.facts[index], tasks, entryRangeOf(config)));
      const { entries } = await lifeCycle.rehearse(covered);
      samples.push({ ...covered, entries, derivations: [] });
    }
    return { ...arrangementOf(config), samples, provenance: {}, warnings: [] };
  }

  /** Releases everything, and removes the outputs that were not committed. */
  async close(): Promise<void> {
    this.earlyWorkers.dismiss();
    try {
      await this.inputs.close();
      for (const lifeCycle of this.lifeCycles) await lifeCycle.dispose();
    } finally {
      this.files.discard();
    }
  }

  private covered(index: number, coverage: Coverage): Omit<SampleResults, 'entries' | 'derivations'> {
    const identity = this.fingerprint && { ...this.fingerprint, ...this.lifeCycles[index].digests };
    return { ...withoutSecrets(this.samples[index], coverage), identity };
  }

  private async setUp(factsOf: (sample: number) => Promise<readonly FileFacts[]>): Promise<this> {
    const { analysis, samples, logger } = this;
    try {
      for (const [index, sample] of samples.entries()) {
        const schema = new RecordedSchema(await this.firstTable(sample));
        this.lifeCycles.push(await LifeCycle.create(analysis, sample, schema, logger, this.files));
        this.plans.push({ sample, schema: schema.record() });
        this.facts.push(await factsOf(index));
      }
      const frames = this.lifeCycles.map(({ frame }) => frame);
      for (const warning of auditVariations(samples, frames, analysis.config)) logger.passing.warn(warning);
      return this;
    } catch (error) {
      await this.close().catch(() => undefined);
      throw error;
    }
  }

  private async survey(index: number, mostTrees: number): Promise<[ChainedFile[], FileFacts[]]> {
    const [{ inputs, logger }, { sample, schema }, { frame }] = [this, this.plans[index], this.lifeCycles[index]];
    const chain = await chainOf(sample, inputs, entryRangeOf(this.analysis.config));
    const own = schema.described.filter(
      ({ name }) => !sample.friends.some(({ alias }) => name.startsWith(`${alias}.`)),
    );
    const [warnings, unlike] = [new Map<ChainedFile, string[]>(), new Set<ChainedFile>()];
    const inspect = (table: EventTable, file: ChainedFile): void => {
      warnings.set(file, frame.warningsAbout(table.columnNames));
      if (own.some(({ name, depth }) => table.describe(name)?.depth !== depth)) unlike.add(file);
    };
    const facts = await surveyFiles(sample, chain, { inputs, mostTrees, inspect });
    for (const warning of chain.flatMap((file) => warnings.get(file) ?? [])) logger.warn(warning);
    // Only the event loop knows which of those branches it needs, and it takes a while to build.
    const loop = unlike.size > 0 ? frame.newLoop() : undefined;
    for (const { location, firstInChain } of chain.filter((file) => unlike.has(file))) {
      loop?.bind(await inputs.openWithFriends(sample, location, firstInChain));
    }
    return [chain, facts];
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
