import { ConfigError } from './errors.js';

/** Messages for the user, on standard error. A message is shown once, however many samples or threads repeat it. */
export abstract class Logger {
  abstract info(message: string): void;

  /** Also kept with the results, and shown in the report. */
  abstract warn(message: string): void;
}

export const SILENT: Logger = { info() {}, warn() {} };

/** Shows each message once, if it has somewhere to show it, and keeps the warnings. */
export class RunLogger extends Logger {
  readonly warnings: string[] = [];
  /** Asked as late as can be, since the key `strict` may yet turn out to be the user's own. */
  isStrict: () => boolean = () => false;
  /** For warnings that hold only for this choice of samples and this manifest, and so are not stored. */
  readonly passing: Logger = {
    info: (message) => this.info(message),
    warn: (message) => {
      if (!this.seen.has(message)) this.unstored.add(message);
      this.warn(message);
    },
  };
  private readonly seen = new Set<string>();
  private readonly unstored = new Set<string>();

  constructor(private readonly show?: (line: string) => void) {
    super();
  }

  get lastingWarnings(): string[] {
    return this.warnings.filter((message) => !this.unstored.has(message));
  }

  info(message: string): void {
    if (this.isNew(message)) this.show?.(message);
  }

  warn(message: string): void {
    if (!this.isNew(message)) return;
    this.warnings.push(message);
    this.show?.(`warning: ${message}`);
  }

  /** Called before events are read, between tasks, and before outputs are put in place. */
  stopIfStrict(): void {
    const [first, ...others] = this.warnings;
    if (first === undefined || !this.isStrict()) return;
    const count =
      others.length === 0 ? 'this warning is an error' : `the ${others.length + 1} warnings are errors. The first`;
    throw new ConfigError(`With strict, ${count}: ${first}`);
  }

  private isNew(message: string): boolean {
    return this.seen.size < this.seen.add(message).size;
  }
}
