// With --keep-old, it is quick and safe under a running program: it removes nothing, and leaves the types as they are.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, resolve } from 'node:path';
import { build } from 'esbuild';

const require = createRequire(import.meta.url);
const manifest = JSON.parse(readFileSync('package.json', 'utf8'));

const PROGRAMS = { eventloom: 'cli/main.ts', worker: 'cli/worker.ts', toy: 'cli/toy/write-toy-samples.ts' };
const LIBRARIES = { index: 'index.ts', io: 'api/io.ts', testing: 'api/testing.ts' };
/** jsroot asks for these to fetch and decompress files, which we do ourselves. */
const NEVER_LOADED = ['@oneidentity/zstd-js', 'xhr2'];
const COMMON = { format: 'cjs', platform: 'node', target: 'node20.19', write: false, logLevel: 'warning' };

const keepNativeImport = {
  name: 'native-import',
  setup: ({ onResolve }) =>
    onResolve({ filter: /\/native-import\.js$/ }, () => ({ path: './native-import.cjs', external: true })),
};

/** Each file is replaced in one step, so that a program that is starting never sees half of one. */
function write(name, content, mode) {
  const temporary = join('dist', `${name}.${process.pid}`);
  writeFileSync(temporary, content, { mode });
  renameSync(temporary, join('dist', name));
}

/** One file for all entries, with the development dependencies that they import. A module starts when it is first used. */
async function bundle() {
  const entries = Object.entries({ ...PROGRAMS, ...LIBRARIES });
  const contents = entries.map(([name, path]) => `exports.${name} = () => require('./${path}');`).join('\n');
  const { outputFiles, metafile } = await build({
    ...COMMON,
    stdin: { contents, resolveDir: '.' },
    bundle: true,
    supported: { 'dynamic-import': false },
    define: { 'import.meta.url': 'bundleUrl' },
    external: [...Object.keys({ ...manifest.dependencies, ...manifest.optionalDependencies }), ...NEVER_LOADED],
    plugins: [keepNativeImport],
    metafile: true,
  });
  // All in ASCII, it is read without decoding.
  const escape = (letter) => `\\u${letter.charCodeAt(0).toString(16).padStart(4, '0')}`;
  const code = `(function (exports, require, bundleUrl) {'use strict';${outputFiles[0].text}\n})`.replace(
    /[^\0-~]/g,
    escape,
  );
  const name = `bundle-${createHash('sha256').update(code).digest('hex').slice(0, 16)}.cjs`;
  write(name, code);
  return { name, inputs: Object.keys(metafile.inputs) };
}

function writeEntries(bundleName) {
  const load = `require('./load-bundle.cjs').load('${bundleName}').entries`;
  const preamble = "import { createRequire } from 'node:module';\nconst require = createRequire(import.meta.url);\n";
  const { entries } = require(resolve('dist/load-bundle.cjs')).load(bundleName);
  write('eventloom.js', `#!/usr/bin/env node\n${preamble}await ${load}.eventloom().main();\n`, 0o755);
  const cache = "require('node:worker_threads').getEnvironmentData('eventloom code cache')";
  write('worker.cjs', `require('./load-bundle.cjs').load('${bundleName}', ${cache}).entries.worker().main();\n`);
  for (const name of Object.keys(LIBRARIES)) {
    write(
      `${name}.js`,
      `${preamble}export const { ${Object.keys(entries[name]()).join(', ')} } = ${load}.${name}();\n`,
    );
  }
}

function writeNotices(inputs) {
  const bundled = new Set(inputs.flatMap((path) => path.match(/.*node_modules\/(@[^/]+\/)?[^/]+/)?.[0] ?? []));
  const notices = [...bundled].sort().map((folder) => {
    const { name, version, license } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
    const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
    return `${name} ${version} (${license})\n\n${file ? readFileSync(join(folder, file), 'utf8') : ''}`;
  });
  write('THIRD-PARTY-NOTICES.txt', notices.join(`\n${'-'.repeat(80)}\n\n`));
}

const runNode = (...args) => execFileSync(process.execPath, args, { stdio: ['ignore', 'ignore', 'inherit'] });
const isWhole = !process.argv.includes('--keep-old');

if (isWhole) rmSync('dist', { recursive: true, force: true });
mkdirSync('dist', { recursive: true });
write('load-bundle.cjs', readFileSync('scripts/load-bundle.cjs'));
write('native-import.cjs', (await build({ ...COMMON, entryPoints: ['core/native-import.ts'] })).outputFiles[0].text);
const { name, inputs } = await bundle();
runNode('scripts/warm-up.cjs', name);
writeEntries(name);
writeNotices(inputs);
if (isWhole) {
  const compiler = require.resolve('typescript/bin/tsc');
  execFileSync(process.execPath, [compiler, '--project', 'scripts/build-types.json'], { stdio: 'inherit' });
}
