import type { RunFolder } from '../folder/run-folder.js';
import { PROGRAM } from '../packages.js';
import type { Site } from '../settings.js';
import { shellWord } from '../../core/shell.js';

/** `before` comes ahead of the site's set-up commands, and `work` after them. */
export function jobScript({ setup }: Site, before: readonly string[], work: readonly string[]): string {
  return [
    '#!/bin/bash',
    'exec 2>&1',
    'set -e',
    ...before,
    // A script that the set-up sources would take our arguments for its own.
    'set --',
    'echo "Job $eventloom_job on $HOSTNAME, $(date)"',
    ...(setup === undefined ? [] : [setup]),
    ...work,
    '',
  ].join('\n');
}

/** The script of a job that sees the run's folder. `number` is a shell expression for the number of the job. */
export function sharedJobScript({ path, plan }: RunFolder, site: Site, number: string, before: string[] = []): string {
  const command = [site.node ?? process.execPath, PROGRAM, 'job', path].map(shellWord).join(' ');
  const enter = `cd ${shellWord(plan.job.analysis.config.cwd)} || true`;
  const work = `exec ${command} "$eventloom_job" --threads ${site.cpus}`;
  return jobScript(site, [...before, `eventloom_job=${number}`, enter], [work]);
}
