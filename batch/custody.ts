import type { Logger } from '../core/logger.js';
import { clearRunFolder, ENTRIES } from './folder/layout.js';
import type { RunFolder } from './folder/run-folder.js';

/** This process's hold on a run's folder. However that ends, the user learns how to go on. */
export class Custody {
  /** Called before the folder is left unfinished, even while the process exits. */
  beforeLeaving?: () => void;
  private readonly onExit = (): void => {
    this.logger.info(this.leave());
    if (this.folder.plan.executor === 'local') return;
    this.logger.info(`The jobs stay in the queue. "${this.folder.command('cancel')}" takes them out.`);
  };

  constructor(
    readonly folder: RunFolder,
    private readonly logger: Logger,
  ) {
    folder.lock.take();
    folder.remove(ENTRIES.cancelled);
    process.on('exit', this.onExit);
  }

  /** A batch run keeps its logs and its frozen analysis. */
  succeed(): void {
    const { folder } = this;
    this.release();
    if (folder.plan.executor === 'local') return clearRunFolder(folder.path);
    folder.mark('finished');
    folder.remove(ENTRIES.results, ENTRIES.bundle);
  }

  fail(error: unknown): void {
    const advice = this.leave();
    if (error instanceof Error) error.message += `\n${advice}`;
  }

  /** Gives the advice. */
  leave(): string {
    const { folder } = this;
    this.beforeLeaving?.();
    this.release();
    const orElse = folder.plan.executor === 'local' ? ', or delete that folder' : '';
    return `The work so far is kept. Go on with "${folder.command('resume')}"${orElse}.`;
  }

  /** For a run that never got under way. */
  abandon(): void {
    this.release();
    clearRunFolder(this.folder.path);
  }

  private release(): void {
    process.off('exit', this.onExit);
    this.folder.lock.release();
  }
}
