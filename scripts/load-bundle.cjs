// Copied into dist/. Compiling the bundle would take longer than a small analysis does, so V8 is given the code that it
// compiled during the build. Another version of Node refuses that, and compiles as usual.
const { readFileSync } = require('node:fs');
const { join } = require('node:path');
const { pathToFileURL } = require('node:url');
const { Script } = require('node:vm');

const loaded = new Map();

function readCache(path) {
  try {
    return readFileSync(path);
  } catch {
    return undefined;
  }
}

/** Gives the bundle's entries, each a function that starts its module and returns the exports. See cli/tune-v8.ts. */
exports.load = (name, cache = 'plain') => {
  if (!loaded.has(name)) {
    const filename = join(__dirname, name);
    const script = new Script(readFileSync(filename, 'latin1'), {
      filename,
      cachedData: readCache(`${filename}.${cache}.cache`),
    });
    const entries = {};
    script.runInThisContext()(entries, require, pathToFileURL(filename).href);
    loaded.set(name, { entries, script });
  }
  return loaded.get(name);
};
