import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

// Tests drive the real CLI and real git, which is slow on a busy machine.
const patience = { testTimeout: 180_000, hookTimeout: 180_000 };

export default defineConfig({
  test: {
    // A worker mostly waits for the processes that it starts.
    maxWorkers: availableParallelism() + 1,
    projects: [
      { test: { ...patience, name: 'core', include: ['tests/**/*.test.ts'], exclude: ['tests/{agents,system}/**'] } },
      // These need more than Node and git: see docs/contributing.md.
      {
        test: {
          ...patience,
          name: 'agents',
          include: ['tests/agents/**/*.test.ts'],
          globalSetup: 'tests/agents/support/install.ts',
        },
      },
      { test: { ...patience, name: 'system', include: ['tests/system/**/*.test.ts'] } },
    ],
  },
});
