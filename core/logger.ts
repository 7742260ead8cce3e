/** Messages for the user, on standard error. A message is shown once, however many samples or threads repeat it. */
export abstract class Logger {
  abstract info(message: string): void;

  /** Also kept with the results, and shown in the report. */
  abstract warn(message: string): void;
}

/** Shows each message once, if it has somewhere to show it, and keeps the warnings. */
export class RunLogger extends Logger {
  readonly warnings: string[] = [];
  private readonly seen = new Set<string>();

  constructor(private readonly show?: (line: string) => void) {
    super();
  }

  info(message: string): void {
    if (this.isNew(message)) this.show?.(message);
  }

  warn(message: string): void {
    if (!this.isNew(message)) return;
    this.warnings.push(message);
    this.show?.(`warning: ${message}`);
  }

  private isNew(message: string): boolean {
    return this.seen.size < this.seen.add(message).size;
  }
}
