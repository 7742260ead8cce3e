import { ConfigError, Field, type Settings } from '../../core/index.js';

/** RDFAnalyzerCore's `corrected<Object>CollectionConfig` keys, which are refused with the way to say it here. */
export function refusedCollectionKeys(
  objects: readonly string[],
  key: string,
  example: (object: string) => string,
): Settings {
  const field = (object: string): Field<undefined> =>
    new Field({
      type: 'not supported',
      schema: { not: {} },
      help: `RDFAnalyzerCore's key. Use ${key}.`,
      absent: () => undefined,
      parse(node, reading) {
        throw new ConfigError(`${reading.name} is not supported; ${key} takes its place.`, {
          place: node.place,
          hint: `Write ${key}: { collection: ${object}, output: Corr${object}, ${example(object)} }. Variations reach the output by themselves.`,
        });
      },
    });
  return Object.fromEntries(objects.map((object) => [`corrected${object}CollectionConfig`, field(object)]));
}
