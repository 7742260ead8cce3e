export default {
  roots: ['<rootDir>/test'],
  testMatch: ['**/*.test.ts'],
  transform: { '\\.(ts|mjs)$|(hyparquet|color-name|d3-|pbf).*\\.js$': '<rootDir>/test/support/transform.cjs' },
  // These ship as ES modules only.
  transformIgnorePatterns: ['/node_modules/(?!jsroot/|hyparquet|color-name|d3-|pbf)'],
  moduleNameMapper: {
    '^eventloom$': '<rootDir>/index.ts',
    '^eventloom/(.*)$': '<rootDir>/api/$1.ts',
    '^(\\.{1,2}/.*)\\.js$': '$1',
  },
  testTimeout: 120_000,
};
