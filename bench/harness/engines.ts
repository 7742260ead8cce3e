import { readFileSync, rmSync } from 'node:fs';
import { readMetaFile } from '../../core/output/meta-file.js';
import { packagePath } from '../../core/package-root.js';
import type { Case } from './cases.js';
import type { Histograms } from './compare.js';
import { calibrationsPath, type Size } from './inputs.js';
import { jsonOutput } from './processes.js';
import type { Engine, Run } from './results.js';
import { benchPath, dataPath, type Workspace } from './workspace.js';

export const EVENTLOOM = [process.execPath, packagePath('dist', 'eventloom.js')];

/** What every run writes beside the histograms that its config books. */
const BOOKKEEPING = /(^|\/)(cutflow|yields|counter_|weight_audit|eventloom\/)/;

async function readOwn(path: string): Promise<Histograms> {
  const histograms: Histograms = {};
  for (const [name, object] of await readMetaFile(path)) {
    if (object.kind === 'histogram') histograms[name] = { values: [...object.sumw], variances: [...object.sumw2] };
  }
  return histograms;
}

/** Pinned to as many cores as it has threads. */
export function timed({ python }: Workspace, command: readonly string[], threads: number): Promise<Run> {
  return jsonOutput<Run>([python, '-S', benchPath('tools', 'timed.py'), String(threads), ...command]);
}

/** Starts the engines on cases, and reads what they wrote. */
export class Engines {
  constructor(
    private readonly workspace: Workspace,
    private readonly size: Size,
  ) {}

  async command(work: Case, engine: Engine, threads: number): Promise<string[]> {
    const target = this.outputOf(work, engine);
    const paths = work.inputs.map(({ path }) => path);
    if (engine === 'eventloom') {
      const keys = [`threads=${threads}`, 'batch=true', ...(work.keys ?? [])];
      if (!work.hasManifest) keys.push(`fileList=${paths.join(',')}`);
      if (work.task === 'full') keys.push(`calibrations=${calibrationsPath()}`);
      if (work.task === 'skim') keys.push(`saveFile=${target}`, `metaFile=${target}.meta.root`);
      else keys.push(`metaFile=${target}`);
      return [...EVENTLOOM, 'run', work.config, ...keys];
    }
    const program =
      engine === 'rdataframe'
        ? [await this.workspace.program(`peers/rdataframe/${work.task === 'full' ? 'full' : 'simple'}.cpp`)]
        : [this.workspace.python, benchPath('peers', `with_${engine}.py`)];
    return [...program, work.task, String(threads), target, calibrationsPath(), ...paths];
  }

  async run(work: Case, engine: Engine, threads: number): Promise<Run> {
    const command = await this.command(work, engine, threads);
    rmSync(this.outputOf(work, engine), { force: true });
    return timed(this.workspace, command, threads);
  }

  /** The result of the engine's last run on the case. */
  async histograms(work: Case, engine: Engine): Promise<Histograms> {
    const path = this.outputOf(work, engine);
    if (path.endsWith('.json')) return JSON.parse(readFileSync(path, 'utf8')) as Histograms;
    // What is compared with a peer is read by uproot. The rest is too many histograms to wait for it.
    const all = await (work.peers.length > 0
      ? jsonOutput<Histograms>([this.workspace.python, benchPath('tools', 'contents.py'), path])
      : readOwn(path));
    return Object.fromEntries(Object.entries(all).filter(([name]) => !BOOKKEEPING.test(name)));
  }

  private outputOf(work: Case, engine: Engine): string {
    const extension = engine === 'eventloom' || work.task === 'skim' ? 'root' : 'json';
    return dataPath('outputs', this.size, work.id, `${engine}.${extension}`);
  }
}
