import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { build } from 'esbuild';
import { packagePath } from '../../core/package-root.js';
import type { MicroRow } from '../micro.js';
import type { Size } from './inputs.js';
import { output } from './processes.js';
import { benchPath, type Workspace } from './workspace.js';

export function microNames(): string[] {
  return readdirSync(benchPath('micro')).flatMap((file) => /^(.*)\.ts$/.exec(file)?.[1] ?? []);
}

/** Bundles one module as the product is bundled, since a loader's wrappers would slow its loops, and runs it. */
export async function runMicro(name: string, { python }: Workspace, size: Size): Promise<MicroRow[]> {
  const manifest = JSON.parse(readFileSync(packagePath('package.json'), 'utf8')) as Record<string, object>;
  // One level below the package's root, where the product's code expects to be.
  const bundle = packagePath('.cache', `micro-${name}.js`);
  await build({
    stdin: {
      contents: `import 'reflect-metadata';
        import { host } from './harness/micro-host.ts';
        await host(await import(${JSON.stringify(`./micro/${name}.ts`)}));`,
      resolveDir: benchPath(),
    },
    outfile: bundle,
    bundle: true,
    format: 'esm',
    platform: 'node',
    tsconfig: packagePath('tsconfig.json'),
    external: Object.keys({ ...manifest.dependencies, ...manifest.optionalDependencies }),
    banner: { js: "import { createRequire as from } from 'node:module'; const require = from(import.meta.url);" },
  });
  const folder = mkdtempSync(join(tmpdir(), 'eventloom-micro-'));
  try {
    const printed = await output([process.execPath, bundle, python, folder, size]);
    return JSON.parse(printed.slice(printed.lastIndexOf('\n') + 1)) as MicroRow[];
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
