import { Logger } from '../../core/logger.js';

export class TerminalLogger extends Logger {
  private readonly shown = new Set<string>();

  info(message: string): void {
    if (!this.shown.has(message)) console.error(message);
    this.shown.add(message);
  }

  warn(message: string): void {
    this.info(`warning: ${message}`);
  }
}
