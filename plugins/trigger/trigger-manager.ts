import {
  col,
  Config,
  ConfigError,
  EventloomError,
  expr,
  Expression,
  formatPlace,
  Frame,
  inject,
  injectable,
  Logger,
  OutputSink,
  rows,
  Sample,
  suggestName,
  type Booked,
  type Histogram,
  type Manager,
} from '../../core/index.js';
import { isDeclaredSimulation, ofYear } from '../support/sample-fields.js';
import {
  checkGroups,
  groupsOf,
  noGroupError,
  overlapOf,
  pathOf,
  rivalsFor,
  TRIGGER_FIELDS,
  type Group,
  type Path,
} from './trigger-groups.js';

/** RDFAnalyzerCore's name for the decision. */
const COLUMN = 'pass_applyTrigger';

const wordsOf = (triggers: readonly Expression[]): string[] => triggers.flatMap(({ text }) => text.split(/[^\w.]+/));

/** Flat, since a menu may have more paths than an expression has levels. */
function anyOf(conditions: readonly Expression[]): Expression {
  return new Expression(conditions.map((_, i) => `($${i} ?? false)`).join(' || ') || 'false', undefined, conditions);
}

/** The trigger selection, which takes each event of data from one primary dataset. */
@injectable()
export class TriggerManager implements Manager {
  static readonly role = 'trigger';
  static readonly settings = {
    triggerConfig: rows(TRIGGER_FIELDS, { repeatNames: true }).describe(
      'Groups of triggers and vetoes, each for some samples.',
    ),
  };

  /** The optional triggers that this sample uses and its first file lacks. */
  private readonly absent = new Set<string>();
  private firings: (readonly [trigger: string, count: Booked<Histogram>])[] = [];

  constructor(
    @inject(Frame) private readonly frame: Frame,
    @inject(Config) private readonly config: Config,
    @inject(Sample) private readonly sample: Sample,
    @inject(OutputSink) private readonly sink: OutputSink,
    @inject(Logger) private readonly logger: Logger,
  ) {}

  initialize(): void {
    const { frame, config } = this;
    const groups = ofYear(config.read(TriggerManager.settings).triggerConfig, this.sample);
    if (groups.length === 0) return;
    checkGroups(groups);
    const paths = this.pathsOf(groups);
    this.declareOptional(groups, paths);
    const place = config.placeOf('triggerConfig');
    const decision = (): Expression => anyOf(paths.map((path) => this.conditionOf(path))).at(place);
    // A skim holds the decision of the run that made it.
    if (frame.has(COLUMN)) frame.redefine(COLUMN, decision);
    else frame.define(COLUMN, decision);
    frame.filter('triggers', col(COLUMN).at(place));
  }

  book(): void {
    this.firings = [...this.absent].map((name) => [
      name,
      this.frame.histogram({ axes: [], selection: [col(name)], variations: false }),
    ]);
  }

  finalize(): void {
    const silent = this.firings.flatMap(([name, count]) => (count.get().entries === 0 ? [name] : []));
    if (silent.length > 0) this.sink.summarize(`Optional triggers that never fired: ${silent.join(', ')}.`);
  }

  /** The triggers apply as soon as they are configured. This only makes sure that they are. */
  applyAllTriggers(): void {
    if (this.config.read(TriggerManager.settings).triggerConfig.length === 0) {
      throw new ConfigError('applyAllTriggers has no triggers.', { hint: 'Set triggerConfig.' });
    }
  }

  private pathsOf(groups: readonly Group[]): Path[] {
    const { sample, logger } = this;
    const own = groupsOf(sample, groups);
    if (own.length === 0) {
      if (!isDeclaredSimulation(sample, this.config)) throw noGroupError(sample, groups);
      logger.info('Simulation that no trigger group names takes the triggers of all groups, without vetoes.');
      return groups.map(({ triggers }) => ({ triggers, vetoes: [] }));
    }
    const overlap = sample.isData ? overlapOf(own, groups) : undefined;
    if (overlap) {
      const [first, second] = groups.filter((group) => overlap.includes(group));
      logger.warn(
        `${formatPlace(second.place)}: An event that fires both ${first.name} and ${second.name} counts twice, ` +
          'if both are data. Write primaryDataset in place of sample, or add triggerVetos, or give the groups a year.',
      );
    }
    const rivals = sample.isData ? rivalsFor(sample, own) : undefined;
    if (rivals) {
      const [first, second] = rivals.map(({ name, primaryDataset }) => `${name} (${primaryDataset?.join(', ')})`);
      logger.warn(
        `${formatPlace(rivals[0].place)}: ${sample.name} fits the primaryDataset of both ${first} and ${second}, so it keeps events ` +
          'that another dataset has too. Narrow the glob; or, if it holds the paths of both, name it by the same word in both.',
      );
    }
    return own.map((group) => pathOf(group, groups));
  }

  private declareOptional(groups: readonly Group[], paths: readonly Path[]): void {
    const listed = wordsOf(groups.flatMap(({ triggers, triggerVetos }) => [...triggers, ...triggerVetos]));
    const used = wordsOf(paths.flatMap(({ triggers, vetoes }) => [...triggers, ...vetoes]));
    const optional = new Map(
      groups.flatMap((group) => group.optionalTriggers.map(({ value, place }) => [value, place])),
    );
    for (const [name, place] of optional) {
      if (!listed.includes(name)) {
        const hint = suggestName(name, new Set(listed)) ?? 'List it in triggers too.';
        throw new ConfigError(`The optional trigger "${name}" is in no group's triggers or vetoes.`, { place, hint });
      }
      if (used.includes(name) && !this.frame.has(name)) this.absent.add(name);
      try {
        this.frame.defineDefault(name, 'bool', 0);
      } catch (cause) {
        throw cause instanceof EventloomError ? new ConfigError(cause.reason, { place, cause }) : cause;
      }
    }
  }

  private conditionOf({ triggers, vetoes }: Path): Expression {
    for (const trigger of [...triggers, ...vetoes]) this.check(trigger);
    return expr`${anyOf(triggers)} && !${anyOf(vetoes)}`;
  }

  private check(trigger: Expression): void {
    const { frame, sample } = this;
    const { text, place } = trigger;
    if (/^\w+\*?$/.test(text) && !/^(true|false|\d+)$/.test(text) && !frame.has(text)) {
      const nearest = suggestName(frame.has(`HLT_${text}`) ? `HLT_${text}` : text, frame.columnNames()) ?? '';
      throw new ConfigError(`The sample ${sample.name} has no trigger "${text}".`, {
        place,
        hint: `${nearest} A path that only some runs have goes into optionalTriggers too.`.trim(),
      });
    }
    const type = frame.typeOf(trigger);
    if (type.kind !== 'column' || type.depth > 0) {
      throw new ConfigError(`The trigger "${text}" must be one flag per event.`, { place });
    }
  }
}
