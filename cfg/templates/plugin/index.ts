import { columnName, Config, expression, Frame, number, rows, type Manager } from 'eventloom';

/** Defines columns that are limited to a highest value. Put your own idea in its place. */
export class ExampleManager implements Manager {
  // These declarations give the checks of a config, "eventloom keys" and the editor's completion.
  static readonly settings = {
    exampleConfig: rows({
      name: columnName().describe('The new column.'),
      input: expression().describe('What to limit.'),
      limit: number().default(100).describe('The highest value.'),
    }).describe('Columns that are limited to a highest value.'),
  };

  // What the constructor receives. Sample, Logger, OutputSink and other managers can be listed too.
  static readonly inject = [Frame, Config];

  constructor(
    private readonly frame: Frame,
    private readonly config: Config,
  ) {}

  // Called for each sample, in every thread. Variations reach the new columns by themselves.
  initialize(): void {
    for (const { name, input, limit } of this.config.read(ExampleManager.settings).exampleConfig) {
      this.frame.define(name, (value: number) => Math.min(value, limit), [input]);
    }
  }
}
