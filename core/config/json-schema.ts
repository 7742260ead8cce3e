import { spellingsOf, type Field, type JsonSchema, type Settings } from './field.js';

export function schemaOfField({ definition: { schema, help, shownDefault } }: Field<unknown>): JsonSchema {
  return { ...schema, description: help, default: shownDefault };
}

function propertiesOf(settings: Settings): Record<string, JsonSchema> {
  const fields = Object.entries(settings);
  return Object.fromEntries(
    fields.flatMap(([name, field]) => spellingsOf(name, field).map((spelling) => [spelling, schemaOfField(field)])),
  );
}

export function objectSchema(fields: Settings): JsonSchema {
  const required = Object.keys(fields).filter(
    (name) => !fields[name].definition.absent && !fields[name].definition.aliases,
  );
  return { type: 'object', properties: propertiesOf(fields), required, additionalProperties: false };
}

/** A JSON Schema of a main config in YAML, for editors. It allows further keys, which are the user's own. */
export function jsonSchemaOf(allSettings: readonly Settings[]): JsonSchema {
  const properties = Object.fromEntries(allSettings.flatMap((settings) => Object.entries(propertiesOf(settings))));
  const schema = {
    $schema: 'http://json-schema.org/draft-07/schema#',
    title: 'Eventloom config',
    type: 'object',
    properties,
  };
  return JSON.parse(JSON.stringify(schema)) as JsonSchema;
}
