// Warns of a region's weight that is no 1 in data, and whose row does not say that it is meant for them.
import { Config, Frame, Logger, Sample, type Manager } from '../../core/index.js';
import { limitsSamples, onDataWarning } from '../weight/on-data.js';
import { RegionManager } from './region-manager.js';

export class RegionWeightCheck implements Manager {
  static readonly inject = [Frame, Config, Sample, Logger];

  constructor(
    private readonly frame: Frame,
    private readonly config: Config,
    private readonly sample: Sample,
    private readonly logger: Logger,
  ) {}

  book(): void {
    for (const row of this.sample.isData ? this.config.read(RegionManager.settings).regionConfig : []) {
      const type = row.weight && !limitsSamples(row) ? this.frame.typeOf(row.weight) : undefined;
      if (type?.kind !== 'column' || type.constants?.every((value) => value === 1)) continue;
      const remedy = 'Write sample.dtype == "data" ? 1 : ... for it';
      this.logger.warn(onDataWarning(`The weight of the region ${row.name}`, row.place, remedy));
    }
  }
}
