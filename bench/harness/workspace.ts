import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { packagePath } from '../../core/package-root.js';
import { jsonOutput, output, tell } from './processes.js';

const COMPILER = process.env.CXX ?? 'g++';
const ROOT_LIBRARIES =
  'Core RIO Tree TreePlayer Hist MathCore GenVector Imt ROOTDataFrame ROOTVecOps ROOTNTuple ROOTNTupleUtil'.split(' ');

export function benchPath(...parts: string[]): string {
  return packagePath('bench', ...parts);
}

const NEEDS = `The benchmark needs Linux, g++ (or CXX), 5 GB of disk, and python3 (3.11 or later) with venv, to install the peers.
Or set EVENTLOOM_PYTHON to a Python that has the packages of bench/requirements.txt.`;

async function ensurePython(): Promise<string> {
  if (process.env.EVENTLOOM_PYTHON) return process.env.EVENTLOOM_PYTHON;
  const folder = packagePath('.cache', 'bench-python');
  const python = join(folder, 'bin', 'python');
  const installed = join(folder, 'requirements.txt');
  const wanted = readFileSync(benchPath('requirements.txt'), 'utf8');
  if (existsSync(installed) && readFileSync(installed, 'utf8') === wanted) return python;
  tell(`Installing the peers into ${folder}`);
  await output(['python3', '-m', 'venv', folder]);
  await output([python, '-m', 'pip', 'install', '--quiet', '-r', benchPath('requirements.txt')]);
  writeFileSync(installed, wanted);
  return python;
}

/** The peers' Python, and the folder that keeps inputs, compiled programs and results between runs. */
export class Workspace {
  private constructor(
    readonly python: string,
    readonly versions: Readonly<Record<string, string>>,
    private readonly packages: string,
  ) {}

  static async open(): Promise<Workspace> {
    if (process.platform !== 'linux') throw new Error(NEEDS);
    try {
      await output([COMPILER, '--version']);
      const python = await ensurePython();
      const { versions, packages } = await jsonOutput<{ versions: Record<string, string>; packages: string }>([
        python,
        benchPath('tools', 'describe.py'),
      ]);
      return new Workspace(python, versions, packages);
    } catch (error) {
      throw new Error(`${(error as Error).message.trim()}\n${NEEDS}`, { cause: error });
    }
  }

  /** A C++ source under bench/, compiled against the ROOT wheel if anything in its folder has changed. */
  async program(source: string): Promise<string> {
    const program = dataPath('bin', source.replace(/.*\/|\.cpp$/g, ''));
    const folder = dirname(benchPath(source));
    const edited = Math.max(...readdirSync(folder).map((name) => statSync(join(folder, name)).mtimeMs));
    if (existsSync(program) && statSync(program).mtimeMs > edited) return program;
    tell(`Compiling ${source}`);
    const homes = ['ROOT', 'correctionlib'].map((name) => join(this.packages, name));
    await output([
      COMPILER,
      ...['-std=c++17', '-O3', '-march=native', '-pthread', benchPath(source), '-o', program],
      ...homes.flatMap((home) => [`-I${home}/include`, `-L${home}/lib`, `-Wl,--disable-new-dtags,-rpath,${home}/lib`]),
      `-Wl,-rpath,${join(this.packages, 'root.libs')}`,
      ...[...ROOT_LIBRARIES, 'correctionlib'].map((library) => `-l${library}`),
    ]);
    return program;
  }
}

/** A path in the data folder. Its parent exists. */
export function dataPath(...parts: string[]): string {
  const path = resolve(process.env.EVENTLOOM_BENCH_DATA ?? packagePath('.cache', 'bench'), ...parts);
  mkdirSync(dirname(path), { recursive: true });
  return path;
}
