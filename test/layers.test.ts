import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import ts from 'typescript';
import { ROOT } from './support/environment.js';

/** From the top down. Those on one line do not know each other. */
const LAYERS = [['cli'], ['index.ts'], ['api'], ['app'], ['plugins', 'report', 'batch'], ['core']];
const ENTRIES = { eventloom: 'index.ts', 'eventloom/io': 'api/io.ts', 'eventloom/testing': 'api/testing.ts' };

/** Of every kind: static, dynamic, for types alone, and re-exports. */
function importsIn(text, file) {
  return ts
    .preProcessFile(text, true, true)
    .importedFiles.flatMap(({ fileName: name }) =>
      name.startsWith('.') ? join(dirname(file), name.replace(/\.js$/, '.ts')) : (ENTRIES[name] ?? []),
    );
}

function circlesIn(graph) {
  const [circles, done] = [[], new Set()];
  const visit = (file, trail) => {
    if (trail.includes(file)) circles.push([...trail.slice(trail.indexOf(file)), file].join(' -> '));
    if (trail.includes(file) || done.has(file)) return;
    for (const next of graph.get(file) ?? []) visit(next, [...trail, file]);
    done.add(file);
  };
  for (const file of graph.keys()) visit(file, []);
  return circles;
}

const sources = execFileSync('find', [...LAYERS.flat(), '-name', '*.ts'], { cwd: ROOT, encoding: 'utf8' })
  .trim()
  .split('\n');
const graph = new Map(sources.map((file) => [file, importsIn(readFileSync(join(ROOT, file), 'utf8'), file)]));
const edges = [...graph].flatMap(([from, all]) => all.map((to) => [from, to]));
const folderOf = (file) => file.split('/')[0];
const depthOf = (file) => LAYERS.findIndex((layer) => layer.includes(folderOf(file)));

test('the graph holds every kind of import, and finds a circle', () => {
  const text = `import type { A } from './a.js'; export * from '../b.js'; await import('eventloom');
    type C = import('./c.js').C;`;
  expect(importsIn(text, 'core/x.ts')).toEqual(['core/a.ts', 'b.ts', 'index.ts', 'core/c.ts']);
  expect(circlesIn(new Map(Object.entries({ a: ['b', 'c'], b: ['c'], c: ['a'] })))).toEqual(['a -> b -> c -> a']);
  expect(edges.filter(([, to]) => !existsSync(join(ROOT, to)))).toEqual([]);
});

test('imports point down', () => {
  expect(edges.filter(([from, to]) => folderOf(from) !== folderOf(to) && depthOf(to) <= depthOf(from))).toEqual([]);
});

test('no files import each other in a circle', () => expect(circlesIn(graph)).toEqual([]));

test("plugins use the core's public entry alone", () => {
  const intoCore = edges.filter(([from, to]) => folderOf(from) === 'plugins' && folderOf(to) === 'core');
  expect(intoCore.filter(([, to]) => to !== 'core/index.ts')).toEqual([]);
});
