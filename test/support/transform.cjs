const { pathToFileURL } = require('node:url');
const { transformSync } = require('esbuild');
const { compilerOptions } = require('../../tsconfig.json');

exports.process = (source, path) =>
  transformSync(source, {
    loader: 'ts',
    format: 'cjs',
    target: 'node20',
    supported: { 'dynamic-import': false },
    define: { 'import.meta.url': JSON.stringify(pathToFileURL(path).href) },
    tsconfigRaw: { compilerOptions },
    sourcemap: 'inline',
    sourcefile: path,
  });
