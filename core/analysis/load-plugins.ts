import type { Config } from '../config/config.js';
import { inputPath, list } from '../config/schema.js';
import type { ManagerClass } from '../manager.js';

export const pluginSettings = {
  plugins: list(inputPath()).default([]).describe('Further managers: TypeScript or JavaScript files, or packages.'),
};

/** The manager classes that the config's plugins export. */
export async function loadPlugins(config: Config): Promise<ManagerClass[]> {
  const classes: ManagerClass[] = [];
  for (const path of config.read(pluginSettings).plugins) {
    classes.push(...Object.values((await import(path)) as Record<string, ManagerClass>));
  }
  return classes;
}
