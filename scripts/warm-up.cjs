// Runs a small analysis in this process, and stores the code that V8 compiled for it beside the bundle.
const { execFileSync } = require('node:child_process');
const { mkdtempSync, renameSync, rmSync, writeFileSync } = require('node:fs');
const { tmpdir } = require('node:os');
const { join, resolve } = require('node:path');
const v8 = require('node:v8');

// The flags that the command sets are held back, so that the code can be stored both without them and with them.
const { setFlagsFromString } = v8;
const heldBack = [];
v8.setFlagsFromString = (flag) => heldBack.push(flag);

const [name] = process.argv.slice(2);
const loader = resolve('dist/load-bundle.cjs');
const { entries, script } = require(loader).load(name);
const folder = mkdtempSync(join(tmpdir(), 'eventloom-build-'));

/** The code is marked with the flags that V8 has now. */
function store(cache) {
  writeFileSync(join('dist', `${name}.${process.pid}`), script.createCachedData());
  renameSync(join('dist', `${name}.${process.pid}`), join('dist', `${name}.${cache}.cache`));
}

async function warmUp() {
  // By another process, or the code that writes them would be stored too, and loaded by every run.
  const bundle = `require(${JSON.stringify(loader)}).load(${JSON.stringify(name)}).entries`;
  execFileSync(process.execPath, ['-e', `${bundle}.toy().writeToySamples(${JSON.stringify(folder)}, 0.002)`]);
  const keys = [`fileList=${join(folder, 'ttbar.root')}`, `metaFile=${join(folder, 'meta.root')}`];
  process.argv.splice(2, 1, 'run', 'scripts/warm-up.yaml', ...keys);
  await entries.eventloom().main();
  entries.worker();
  store('plain');
  for (const flag of heldBack) setFlagsFromString(flag);
  store('tuned');
}

warmUp().finally(() => rmSync(folder, { recursive: true }));
