// The files that an analysis is made of, as far as it could be loaded.
import { readdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { Analysis } from '../../core/analysis/analysis.js';
import type { ConfigFiles } from '../../core/config/config-files.js';
import type { Config } from '../../core/config/config.js';
import { CERTIFICATION_FIELD } from '../../core/datasets/sample.js';
import { EventloomError } from '../../core/errors.js';
import { ifPossible } from '../../core/if-possible.js';
import type { Run } from '../../core/run/run.js';

const MOST_FILES_OF_FOLDER = 1000;

export interface Loaded {
  readonly disk: ConfigFiles;
  config?: Config;
  analysis?: Analysis;
  run?: Run;
}

/** Nothing if it is no folder. */
function filesIn(folder: string): string[] | undefined {
  return ifPossible(() => readdirSync(folder))
    ?.filter((name) => !name.startsWith('.'))
    .flatMap((name) => filesIn(join(folder, name)) ?? join(folder, name))
    .slice(0, MOST_FILES_OF_FOLDER);
}

export const codeOf = ({ analysis }: Loaded): string[] =>
  analysis ? [...analysis.sourceFiles(), ...analysis.libraries()] : [];

export async function filesOf(loaded: Loaded): Promise<string[]> {
  const { disk, config, analysis, run } = loaded;
  const files = [...Object.keys(disk.record().texts), ...codeOf(loaded)];
  for (const { path, isConfig } of config?.inputs() ?? []) {
    const inside = filesIn(path);
    // A run that wrote into a folder that it watches would start itself again.
    if (inside) files.push(...(run && !run.files.outputIn(path) ? inside : []));
    else files.push(path, ...(isConfig ? [] : ((await analysis?.host.filesNamedBy(path)) ?? [])));
  }
  const certifications = run?.plans.flatMap(({ sample }) => sample.fields[CERTIFICATION_FIELD] ?? []) ?? [];
  return [...files, ...certifications.map(String)];
}

/** Those whose repair, or appearance, may mend a failure. */
export function suspectsOf(error: unknown, { disk }: Loaded): string[] {
  // Only a place with a line is sure to be in something that the user wrote, and not in an output.
  const place = error instanceof EventloomError ? error.place : undefined;
  return [...disk.absentPaths(), ...(place?.line === undefined ? [] : [resolve(place.file)])];
}
