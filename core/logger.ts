/** Messages for the user, on standard error. A message is shown once, however many samples or threads repeat it. */
export abstract class Logger {
  abstract info(message: string): void;

  /** Also kept with the results, and shown in the report. */
  abstract warn(message: string): void;
}
