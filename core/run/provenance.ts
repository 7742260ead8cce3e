import { execFile } from 'node:child_process';
import { readFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import type { Config } from '../config/config.js';
import { manifestProvenance } from '../datasets/provenance.js';
import type { SampleDescription } from '../datasets/sample.js';
import { withoutCredentials } from '../io/sources/location.js';
import { packageVersion } from '../package-root.js';
import { sha256 } from '../sha256.js';
import { runSettings } from './settings.js';
import { threadCount } from './thread-count.js';

/** Nothing, where the analysis is in no repository or git is absent. */
function gitState(cwd: string): Promise<Record<string, string>> {
  const args = ['--no-optional-locks', 'status', '--porcelain=v2', '--branch', '--untracked-files=no'];
  return new Promise((resolve) =>
    execFile('git', args, { cwd, timeout: 10_000 }, (error, printed) => {
      const commit = error ? undefined : /^# branch\.oid ([\da-f]+)$/m.exec(printed)?.[1];
      resolve(commit ? { 'analysis.git_hash': commit, 'analysis.git_dirty': String(/^[^#\n]/m.test(printed)) } : {});
    }),
  );
}

async function fileHashes(config: Config): Promise<Record<string, string>> {
  const hashes: Record<string, string> = {};
  const { texts } = config.snapshot();
  for (const { key, path } of config.inputs()) {
    const content = texts[path] ?? (await readFile(path).catch(() => undefined));
    const name = `file.hash.${key}`;
    if (content !== undefined) hashes[name] = `${hashes[name] ? `${hashes[name]}\n` : ''}${sha256(content)}  ${path}`;
  }
  return hashes;
}

/** What a run was made with. The managers add their own. */
export async function provenanceOf(
  config: Config,
  samples: readonly SampleDescription[],
): Promise<Record<string, string>> {
  const [git, hashes] = await Promise.all([gitState(dirname(config.path ?? '.')), fileHashes(config)]);
  const resolved = config.resolved().replace(/\b[a-z]+:\/\/[^\s,'"]+/gi, withoutCredentials);
  const container = process.env.APPTAINER_CONTAINER ?? process.env.SINGULARITY_CONTAINER;
  return {
    'framework.version': packageVersion(),
    'node.version': process.versions.node,
    ...git,
    ...(container && { 'env.container_tag': container }),
    'executor.num_threads': String(threadCount(config.get('threads', runSettings.threads))),
    'config.resolved': resolved,
    'config.hash': sha256(resolved),
    'filelist.hash': sha256(samples.flatMap(({ files }) => files.map(withoutCredentials)).join('\n')),
    ...hashes,
    ...manifestProvenance(samples, config),
  };
}
