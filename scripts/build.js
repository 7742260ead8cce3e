// With --keep-old, it is quick and safe under a running program: it removes nothing, and leaves the types as they are.
import { execFileSync } from 'node:child_process';
import { chmodSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, join } from 'node:path';
import { build } from 'esbuild';

const manifest = JSON.parse(readFileSync('package.json', 'utf8'));

// Development dependencies that the source imports are bundled, which also keeps start-up short.
const { outputFiles, metafile } = await build({
  entryPoints: {
    eventloom: 'cli/main.ts',
    worker: 'cli/worker.ts',
    index: 'index.ts',
    io: 'api/io.ts',
    testing: 'api/testing.ts',
  },
  outdir: 'dist',
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20.19',
  external: Object.keys({ ...manifest.dependencies, ...manifest.optionalDependencies }),
  banner: {
    js: "import { createRequire as requireFrom } from 'node:module'; const require = requireFrom(import.meta.url);",
  },
  metafile: true,
  write: false,
  logLevel: 'warning',
});

// Each file is replaced in one step, so that a program that is starting never sees half of one.
mkdirSync('dist', { recursive: true });
for (const { path, contents } of outputFiles) {
  const temporary = `${path}.${process.pid}`;
  writeFileSync(temporary, contents);
  if (basename(path) === 'eventloom.js') chmodSync(temporary, 0o755);
  renameSync(temporary, path);
}

if (!process.argv.includes('--keep-old')) {
  const current = new Set(outputFiles.map(({ path }) => basename(path)));
  for (const name of readdirSync('dist')) if (name.endsWith('.js') && !current.has(name)) rmSync(join('dist', name));
  rmSync('dist/types', { recursive: true, force: true });
  const compiler = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  execFileSync(process.execPath, [compiler, '--project', 'scripts/build-types.json'], { stdio: 'inherit' });
}

const bundled = new Set(
  Object.keys(metafile.inputs).flatMap((path) => path.match(/.*node_modules\/(@[^/]+\/)?[^/]+/)?.[0] ?? []),
);
const notices = [...bundled].sort().map((folder) => {
  const { name, version, license } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
  return `${name} ${version} (${license})\n\n${file ? readFileSync(join(folder, file), 'utf8') : ''}`;
});
writeFileSync('dist/THIRD-PARTY-NOTICES.txt', notices.join(`\n${'-'.repeat(80)}\n\n`));
