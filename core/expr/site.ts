import { ConfigError, type Place } from '../errors.js';

/** A piece of an expression, for messages about it before and during the event loop. */
export class Site {
  constructor(
    readonly place: Place | undefined,
    readonly text: string,
  ) {}

  error(reason: string, hint?: string): ConfigError {
    return new ConfigError(`${reason}${this.quotation()}`, { place: this.place, hint });
  }

  quotation(): string {
    const line = this.text.replace(/\s+/g, ' ').trim();
    return line ? `\n  in: ${line.length > 160 ? `${line.slice(0, 157)}...` : line}` : '';
  }
}
