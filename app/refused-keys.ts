// The keys of RDFAnalyzerCore that have no counterpart. A run without their effect would give other numbers.
import { ConfigError, Field } from '../core/index.js';

function refused(remedy: string): Field<undefined> {
  return new Field({
    type: 'not supported',
    schema: { not: {} },
    help: `RDFAnalyzerCore's key. ${remedy}`,
    absent: () => undefined,
    parse(node, reading) {
      throw new ConfigError(`${reading.name} is not supported.`, { place: node.place, hint: remedy });
    },
  });
}

export const refusedSettings = {
  kinematicFitConfig: refused('There is no kinematic fit. Read its results from a friend tree, or fit in a plugin.'),
};
