// Compiles the AssemblyScript in the folders below. The results are committed, because the compiler takes several
// times as long as the rest of the build. With --check, this only says whether the committed files are current.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import asc from 'assemblyscript/asc';

/** These work in a thread's heap, and keep their static data from this address on; see core/wasm/heap.ts. */
const inHeap = (address) =>
  `--disableWarning 112 --enable threads --sharedMemory --maximumMemory 65536 --memoryBase ${address}`.split(' ');

const FOLDERS = {
  'core/wasm/kernels': inHeap(1024),
  'core/io/codecs/kernels': inHeap(2 ** 17),
  'plugins/bdt/evaluator/kernels': [],
  'plugins/onnx/kernels': [],
  'plugins/correction/evaluator/kernels': [],
  'plugins/lwtnn/kernels': [],
};
const OPTIONS = '--outFile kernels.wasm -O3 --runtime stub --enable simd --importMemory --zeroFilledMemory'.split(' ');

async function compile(folder, options) {
  let binary;
  const { error } = await asc.main(['index.ts', ...OPTIONS, ...options], {
    stderr: process.stderr,
    // The sources end in .as, so that TypeScript's tools leave them alone.
    readFile(name) {
      const path = join(folder, name.replace(/\.ts$/, '.as'));
      return existsSync(path) ? readFileSync(path, 'utf8') : null;
    },
    writeFile: (_, contents) => (binary = Buffer.from(contents)),
  });
  if (error) throw error;
  const lines = binary.toString('base64').replace(/.{1,116}/g, '$&\n');
  return `// Made from the .as files here by scripts/build-kernels.js.\nexport const BASE64 = \`\n${lines}\`;\n`;
}

for (const [name, options] of Object.entries(FOLDERS)) {
  const folder = join(import.meta.dirname, '..', name);
  const target = join(folder, 'compiled.ts');
  const source = await compile(folder, options);
  if (!process.argv.includes('--check')) writeFileSync(target, source);
  else if (readFileSync(target, 'utf8') !== source) throw new Error('Run node scripts/build-kernels.js.');
}
