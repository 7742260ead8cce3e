import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';

export const ROOT = resolve(__dirname, '../..');
export const SHARED = resolve(ROOT, '../shared');
const PYTHON = process.env.EVENTLOOM_PYTHON;

export const sharedData = (name) => join(SHARED, 'data', name);

export function describeIf(available, lacking) {
  if (available) return describe;
  if (process.env.EVENTLOOM_REQUIRE_ALL) {
    return (name) =>
      test(name, () => {
        throw new Error(`${lacking}, and this run requires every test`);
      });
  }
  return (name) =>
    test.skip(`${name} (skipped: ${lacking})`, () => {
      throw new Error(lacking);
    });
}

/** For tests that read other people's files. */
export const describeWithData = describeIf(existsSync(SHARED), '../shared is absent');
/** For tests against uproot, ROOT and the other Python peers. */
export const describeWithPeers = describeIf(PYTHON, 'EVENTLOOM_PYTHON is not set');
export const describeWithDataAndPeers = existsSync(SHARED) ? describeWithPeers : describeWithData;

/** Runs Python code with `sys.argv[1:]` set to `args`, and parses the JSON that it prints, if any. */
export function python(code, ...args) {
  const printed = execFileSync(PYTHON, ['-c', code, ...args], { encoding: 'utf8', maxBuffer: 1 << 30 });
  return printed.trim() ? JSON.parse(printed) : undefined;
}

const scratchFolders = [];
afterAll(() => scratchFolders.forEach((folder) => rmSync(folder, { recursive: true, force: true })));

/** A new folder that holds the given files, and is removed when the test file ends. */
export function scratch(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'eventloom-test-'));
  scratchFolders.push(folder);
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}
