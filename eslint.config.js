import js from '@eslint/js';
import { createNodeResolver, importX } from 'eslint-plugin-import-x';
import globals from 'globals';
import ts from 'typescript-eslint';

const forbid = (regex, message) => ({ 'no-restricted-imports': ['error', { patterns: [{ regex, message }] }] });

export default ts.config(
  { ignores: ['dist', 'output', '.cache'] },
  js.configs.recommended,
  ts.configs.recommended,
  { languageOptions: { globals: globals.node }, rules: { eqeqeq: 'error' } },
  {
    files: ['*.ts', '{api,batch,core,plugins,report,cli,bench}/**/*.ts'],
    languageOptions: { parserOptions: { projectService: true } },
    plugins: { 'import-x': importX },
    settings: {
      'import-x/extensions': ['.ts'],
      'import-x/parsers': { '@typescript-eslint/parser': ['.ts'] },
      'import-x/resolver-next': [createNodeResolver({ extensionAlias: { '.js': ['.ts', '.js'] } })],
    },
    rules: {
      'import-x/no-cycle': ['error', { ignoreExternal: true, allowUnsafeDynamicCyclicDependency: true }],
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-floating-promises': 'error',
      '@typescript-eslint/no-misused-promises': 'error',
      '@typescript-eslint/no-unsafe-assignment': 'error',
      '@typescript-eslint/no-unsafe-member-access': 'error',
      '@typescript-eslint/no-unsafe-return': 'error',
    },
  },
  {
    files: ['core/**'],
    rules: forbid('^(\\.\\./)+(batch|plugins|report|cli)/', 'The core knows no plugin or command.'),
  },
  {
    files: ['plugins/**'],
    rules: forbid(
      '^(\\.\\./)+(batch/|cli/|report/|core/(?!index\\.js$))',
      "A plugin uses only the core's public entry.",
    ),
  },
  { files: ['batch/**'], rules: forbid('^(\\.\\./)+(api|cli|plugins|report)/', 'Batch runs build on the core alone.') },
  {
    files: ['report/**'],
    rules: forbid('^(\\.\\./)+(batch|cli|plugins)/', 'Reports are made from stored results alone.'),
  },
  { files: ['**/*.cjs'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
  { files: ['test/**', '**/*.test.*'], languageOptions: { globals: globals.jest } },
);
