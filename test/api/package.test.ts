import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as main from 'eventloom';
import * as io from 'eventloom/io';
import { BUILT_INS } from '../../app/built-in-managers.js';
import { knownKeys, markdownOfKeys } from '../../cli/key-reference.js';
import * as core from '../../core/index.js';
import { ROOT } from '../support/environment.js';

const read = (path) => readFileSync(join(ROOT, path), 'utf8');

describe('the records are current; if a change is meant, "npm run records" rewrites them', () => {
  test('api/public-api.txt', () => {
    const printed = execFileSync(process.execPath, [join(ROOT, 'scripts/public-api.js')], { encoding: 'utf8' });
    expect(printed).toBe(read('api/public-api.txt'));
  });

  test('docs/keys.md', async () => {
    expect(`${markdownOfKeys(await knownKeys())}\n`).toBe(read('docs/keys.md'));
  });
});

test('every built-in manager is exported', () => {
  expect(
    BUILT_INS.managers
      .filter((type) => type.name.endsWith('Manager') && main[type.name] !== type)
      .map(({ name }) => name),
  ).toEqual([]);
});

test('a plugin can import all that the built-in managers do', () => {
  const imported = execFileSync('grep', ['-rhozP', "import \\{[^}]*\\} from '[./]*core/index.js'", 'plugins'], {
    cwd: ROOT,
  });
  const names = new Set(
    String(imported)
      .match(/\w+/g)
      .filter((name) => Object.hasOwn(core, name)),
  );
  expect(names).toContain('Frame');
  expect([...names].filter((name) => !(name in main || name in io))).toEqual([]);
});
