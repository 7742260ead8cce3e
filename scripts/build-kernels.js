// Compiles the AssemblyScript in core/io/codecs/kernels. The result is committed, because the compiler takes several
// times as long as the rest of the build. With --check, this only says whether the committed file is current.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import asc from 'assemblyscript/asc';

const folder = join(import.meta.dirname, '../core/io/codecs/kernels');
const target = join(folder, 'compiled.ts');

let binary;
const { error } = await asc.main('index.ts --outFile kernels.wasm -O3 --runtime stub --enable simd'.split(' '), {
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
const source = `// Made from the .as files here by scripts/build-kernels.js.\nexport const BASE64 = \`\n${lines}\`;\n`;
if (!process.argv.includes('--check')) writeFileSync(target, source);
else if (readFileSync(target, 'utf8') !== source) throw new Error('Run node scripts/build-kernels.js.');
