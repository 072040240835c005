import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    // Tests mostly wait for other programs, so every core gets a file.
    maxWorkers: '100%',
    testTimeout: 300_000,
    hookTimeout: 300_000,
    // Node itself loads the built package, as it does for users.
    server: { deps: { external: [/\/dist\//] } },
  },
});
