// Prints what the package exports, from the built declarations: api/public-api.txt. The types that those name
// follow, since a user depends on them too.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';

const root = join(import.meta.dirname, '..');
const manifest = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
const entries = Object.entries(manifest.exports).flatMap(([path, { types }]) =>
  types ? { name: manifest.name + path.slice(1), file: join(root, types) } : [],
);
const program = ts.createProgram(
  entries.map(({ file }) => file),
  { module: ts.ModuleKind.NodeNext, noLib: true, types: [] },
);
const checker = program.getTypeChecker();
const printer = ts.createPrinter({ removeComments: true });

const target = (symbol) => (symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol);
const statementOf = (node) => (ts.isVariableDeclaration(node) ? node.parent.parent : node);
const statementsOf = (symbol) =>
  (symbol.declarations ?? []).map(statementOf).filter((node) => node.parent && ts.isSourceFile(node.parent));
const isPrivate = (member) => member.modifiers?.some(({ kind }) => kind === ts.SyntaxKind.PrivateKeyword);
// The fields of keys are recorded in docs/keys.md.
const isSettings = (member) => ts.isPropertyDeclaration(member) && member.name.getText() === 'settings';

const mentioned = new Set();

function noteMentions(node) {
  const symbol = ts.isIdentifier(node) && checker.getSymbolAtLocation(node);
  if (symbol && statementsOf(target(symbol)).length > 0) mentioned.add(target(symbol));
  ts.forEachChild(node, noteMentions);
}

function textOf(symbol) {
  return statementsOf(symbol)
    .map((node) => {
      let shown = node;
      if (ts.isClassDeclaration(node)) {
        const members = node.members.filter((member) => !isPrivate(member) && !isSettings(member));
        const { modifiers, name, typeParameters, heritageClauses } = node;
        shown = ts.factory.updateClassDeclaration(node, modifiers, name, typeParameters, heritageClauses, members);
      }
      noteMentions(shown);
      const text = printer.printNode(ts.EmitHint.Unspecified, shown, node.getSourceFile());
      return text.replace(/^(export )?(declare )?/, '').replace(/import\("[^"]*"\)\./g, '');
    })
    .join('\n');
}

const byName = (a, b) => (a.name < b.name ? -1 : a.name > b.name ? 1 : 0);
const exported = new Set();
const sections = entries.map(({ name, file }) => {
  const symbols = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file))).sort(byName);
  const texts = symbols.map((symbol) => {
    exported.add(target(symbol));
    const isTypeOnly =
      target(symbol).flags & ts.SymbolFlags.Value && symbol.declarations.some(ts.isTypeOnlyImportOrExportDeclaration);
    return (isTypeOnly ? '// Only as a type:\n' : '') + textOf(target(symbol));
  });
  return [`== ${name} ==`, ...texts];
});
const others = [];
// The set grows during the loop, as these types name further ones.
for (const symbol of mentioned) if (!exported.has(symbol)) others.push({ name: symbol.name, text: textOf(symbol) });
sections.push(['== Mentioned, but not exported ==', ...others.sort(byName).map(({ text }) => text)]);
console.log(['The public API. "npm run records" rewrites this file.', ...sections.flat()].join('\n\n'));
