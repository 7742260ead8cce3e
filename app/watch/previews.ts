// Draws the plots of a run that is under way, as often as that costs little.
import { EventloomError } from '../../core/errors.js';
import { extrapolate } from '../../core/results/extrapolate.js';
import type { Task } from '../../core/run/job.js';
import type { Run } from '../../core/run/run.js';
import { listSome } from '../../core/wording.js';
import type { PageContent } from '../../report/html/frame.js';
import { previewContent } from '../../report/page-content.js';

/** A run that will end sooner needs none. */
const LEAST_MS_LEFT = 300;
const LEAST_MS_BETWEEN = 1000;
/** The most of the run's time that drawing may take, after the first. */
const SHARE_OF_TIME = 0.2;

/** The first task of each sample, and then the others, so that an early plot has every process. */
export function withSamplesInTurn(tasks: readonly Task[]): Task[] {
  const isFirst = (_: Task, index: number): boolean => tasks[index].sample !== tasks[index - 1]?.sample;
  return [...tasks.filter(isFirst), ...tasks.filter((task, index) => !isFirst(task, index))];
}

export class Previews {
  private readonly began = performance.now();
  private merged = 0;
  private due = 0;
  private hasEverySample = false;

  constructor(
    private readonly run: Run,
    private readonly tasks: number,
    private readonly show: (content: PageContent, words: string) => Promise<void>,
    /** The plots of the last complete run. The first preview leaves them as they are, if there are others. */
    private shown?: readonly string[],
  ) {}

  /** Called after each task, with the events that each sample's totals are of. */
  async offer(eventsSoFar: readonly number[]): Promise<void> {
    const now = performance.now();
    const msLeft = (now - this.began) * (this.tasks / ++this.merged - 1);
    // A plot that lacks a process is replaced as soon as it can be.
    if (!this.hasEverySample && (this.hasEverySample = eventsSoFar.every((events) => events > 0))) this.due = 0;
    if (now < this.due || msLeft < LEAST_MS_LEFT || !eventsSoFar.some((events) => events > 0)) return;
    // A part may be unfit for what the whole is fit for. A lasting fault is reported at the end.
    await this.draw(eventsSoFar).catch((error: unknown) => {
      if (!(error instanceof EventloomError)) throw error;
    });
    this.due = performance.now() + Math.max((performance.now() - now) * (1 / SHARE_OF_TIME - 1), LEAST_MS_BETWEEN);
  }

  private async draw(eventsSoFar: readonly number[]): Promise<void> {
    const { run } = this;
    const { results, share, lacking } = extrapolate(await run.rehearse(), eventsSoFar);
    const percent = `${share < 0.01 ? Number((100 * share).toPrecision(1)) : Math.min(Math.floor(100 * share), 99)}%`;
    const content = await previewContent(results, run.analysis.config, `Preview: ${percent} read`, this.shown);
    this.shown = undefined;
    const gaps = lacking.length > 0 ? ` Nothing has been read yet of ${listSome(lacking)}.` : '';
    await this.show(
      content,
      `Preview from ${percent} of the events, with each sample scaled up to all of its own.${gaps}`,
    );
  }
}
