import js from '@eslint/js';
import globals from 'globals';
import ts from 'typescript-eslint';

/** What an outside plugin can't see in the package's types, a built-in one may not use. */
const noInternals = {
  create({ sourceCode, report }) {
    const { program, esTreeNodeToTSNodeMap } = sourceCode.parserServices;
    const checker = program.getTypeChecker();
    const check = (node, declared) => {
      if (!declared?.getJsDocTags().some(({ name }) => name === 'internal')) return;
      report({ node, message: 'This is marked @internal. Make it public and small, or do without.' });
    };
    const typed = (node) => esTreeNodeToTSNodeMap.get(node);
    return {
      MemberExpression: ({ property }) => check(property, checker.getSymbolAtLocation(typed(property))),
      NewExpression: (node) => check(node, checker.getResolvedSignature(typed(node))),
      'ObjectPattern > Property[computed=false]': ({ key, parent }) =>
        check(key, checker.getTypeAtLocation(typed(parent)).getProperty(key.name ?? '')),
    };
  },
};

export default ts.config(
  { ignores: ['dist', 'output', '.cache'] },
  js.configs.recommended,
  ts.configs.recommended,
  { languageOptions: { globals: globals.node }, rules: { eqeqeq: 'error' } },
  {
    files: ['*.ts', '{api,app,batch,core,plugins,report,cli,bench}/**/*.ts'],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-floating-promises': 'error',
      '@typescript-eslint/no-misused-promises': 'error',
      '@typescript-eslint/no-unsafe-assignment': 'error',
      '@typescript-eslint/no-unsafe-member-access': 'error',
      '@typescript-eslint/no-unsafe-return': 'error',
    },
  },
  {
    files: ['plugins/**/*.ts'],
    plugins: { eventloom: { rules: { 'no-internals': noInternals } } },
    rules: { 'eventloom/no-internals': 'error' },
  },
  { files: ['**/*.cjs'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
  { files: ['test/**', '**/*.test.*'], languageOptions: { globals: globals.jest } },
);
