export default {
  roots: ['<rootDir>/test'],
  testMatch: ['**/*.test.ts'],
  transform: { '\\.(ts|mjs)$': '<rootDir>/test/support/transform.cjs' },
  // jsroot ships as ES modules only.
  transformIgnorePatterns: ['/node_modules/(?!jsroot/)'],
  moduleNameMapper: { '^eventloom$': '<rootDir>/index.ts', '^(\\.{1,2}/.*)\\.js$': '$1' },
  testTimeout: 120_000,
};
