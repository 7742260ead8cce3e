// Whether the parts of a split sample take each selected event once.
import { ConfigError, expr, Expression, formatPlace, Frame, Logger, Sample, type Manager } from '../../core/index.js';

/** Books the count, and gives what tells of a fault once the events have been read. */
function bookSplitCheck(frame: Frame, { cuts }: Sample): (() => string | undefined) | undefined {
  const own = cuts.find(({ split }) => split);
  if (!own?.split || cuts.some(({ inPlaceOf }) => inPlaceOf !== undefined)) return undefined;
  const { of, conditions } = own.split;
  const taken = conditions
    .map(({ text, place }) => expr`(${new Expression(text, place)} ? 1 : 0) ?? 0`)
    .reduce((sum, one) => expr`${sum} + ${one}`);
  try {
    frame.typeOf(taken);
  } catch (error) {
    // The cut of another part uses what is defined for that part alone.
    if (error instanceof ConfigError) return undefined;
    throw error;
  }
  const counts = frame.histogram({
    title: 'split',
    axes: [{ variable: taken, label: '', bins: 1, lower: 0.5, upper: 1.5 }],
    selection: frame.cuts.filter(({ name }) => name !== own.name).map(({ condition }) => condition),
    variations: false,
    lenient: true,
  });
  return () => {
    const [none, , several] = counts.get().sumw;
    const faults = [none > 0 && `${none} in no part`, several > 0 && `${several} in several parts`].filter(Boolean);
    if (faults.length === 0) return undefined;
    const { place } = conditions[0];
    return (
      `${place ? `${formatPlace(place)}: ` : ''}Of the selected events of ${of}, splitConfig puts ${faults.join(' and ')}. ` +
      'Mend the cuts of the parts; to drop events on purpose, give the dataset a cut.'
    );
  };
}

export class SplitCheck implements Manager {
  static readonly inject = [Frame, Sample, Logger];
  private fault?: () => string | undefined;

  constructor(
    private readonly frame: Frame,
    private readonly sample: Sample,
    private readonly logger: Logger,
  ) {}

  book(): void {
    this.fault = bookSplitCheck(this.frame, this.sample);
  }

  finalize(): void {
    const fault = this.fault?.();
    if (fault !== undefined) this.logger.warn(fault);
  }
}
