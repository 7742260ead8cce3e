import { readdirSync } from 'node:fs';
import { ConfigError, suggestName } from '../errors.js';
import { packagePath } from '../package-root.js';
import type { ConfigFiles } from './config-files.js';
import { list, splitList } from './list-fields.js';
import { MainKeys } from './main-keys.js';
import type { ConfigNode, Scalar } from './node.js';
import { text } from './value-fields.js';

export const presetSettings = {
  preset: list(text())
    .optional()
    .describe('Configs to build on: names of built-in presets, or paths. Your keys override theirs or add to them.'),
};

function namesIn(written: ConfigNode | undefined, keys: MainKeys): Scalar[] {
  const node = written && keys.expand(written);
  if (node?.kind === 'mapping') throw new ConfigError('preset takes names or paths, not a map.', { place: node.place });
  if (node?.kind === 'sequence') return node.items.flatMap((item) => namesIn(item, keys));
  return node ? splitList(node) : [];
}

function pathOf(name: Scalar, files: ConfigFiles): string {
  if (/[/.:]/.test(name.text)) return files.find(name);
  const builtIn = { ...name, text: `eventloom:presets/${name.text}.yaml` };
  if (files.isFile(builtIn)) return files.find(builtIn);
  const known = readdirSync(packagePath('cfg', 'presets')).map((file) => file.replace(/\.yaml$/, ''));
  throw new ConfigError(`There is no preset "${name.text}".`, {
    place: name.place,
    hint: suggestName(name.text, known),
  });
}

/** Puts the keys of the presets beneath the config's own. A later preset lies above an earlier one. */
export function applyPresets(keys: MainKeys, files: ConfigFiles): void {
  const presets = new Map<string, MainKeys>();
  const collect = (user: MainKeys, trail: readonly string[]): void => {
    for (const name of namesIn(user.get('preset')?.value, keys)) {
      const path = pathOf(name, files);
      files.checkTrail(trail, path, name.place);
      if (presets.has(path)) continue;
      const preset = new MainKeys(files.pairs(path, name.place), []);
      collect(preset, [...trail, path]);
      presets.set(path, preset);
    }
  };
  collect(keys, []);
  for (const preset of [...presets.values()].reverse()) keys.addBeneath(preset);
}
