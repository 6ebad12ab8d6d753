import { availableParallelism } from 'node:os'
import { defineConfig, type TestUserConfig } from 'vitest/config'

/** Files that install, upgrade, restore or kill the product, run it on several hosts, or work at full size. */
const LONG = [
  'test/{crash,install,releases}/*.test.ts',
  'test/agents/on-a-worker.test.ts',
  'test/db/{damage,frozen,migrations,servers}.test.ts',
  'test/runtime/app/**/*.test.ts',
  'test/runtime/base/attempts.test.ts',
  'test/runtime/engine/{long-replies,outages,restart}.test.ts',
  'test/runtime/features/flows/built-in.test.ts',
  'test/runtime/services/changes/{crash,nothing-lost}.test.ts',
  'test/runtime/workspace/recovery.test.ts',
  'test/server/limits*.test.ts',
]

const tests: TestUserConfig = {
  include: ['{apps,packages}/*/{src,test}/**/*.test.{ts,tsx}', '{conductor,test}/**/*.test.ts'],
  exclude: ['**/node_modules/**', 'test/bench/**', ...LONG],
  // Generous, because tests start real databases, agents and browsers. No test asserts on time.
  testTimeout: 180_000,
  // Loading and compiling the daemon's source anew for each file would take a fifth of the run.
  isolate: false,
  // Tests spend much of their time waiting for those, so one worker more than there are cores keeps the cores busy.
  maxWorkers: Math.min(availableParallelism() + 1, 8),
}

const long: TestUserConfig = { ...tests, include: LONG, exclude: ['**/node_modules/**'] }

const fast: TestUserConfig = {
  ...tests,
  include: [
    '{apps/*,packages/*,conductor}/test/**/*.test.ts',
    'test/{docs,hooks}/*.test.ts',
    'test/runtime/{base,store}/*.test.ts',
    'test/runtime/engine/{turns,permissions}.test.ts',
    'test/runtime/features/{example,ledger-and-origins}.test.ts',
    'test/runtime/services/input.test.ts',
  ],
  exclude: ['**/node_modules/**', 'packages/worktrees/test/{corners,properties,saves}.test.ts'],
}

const benchmarks: TestUserConfig = {
  include: ['test/bench/*.test.ts'],
  testTimeout: 3_600_000,
  fileParallelism: false,
  disableConsoleIntercept: true,
  reporters: 'dot',
}

export default defineConfig(({ mode }) => ({
  test: {
    globalSetup: 'test/support/global-setup.ts',
    setupFiles: 'test/support/file-setup.ts',
    hookTimeout: 180_000,
    env: {
      // A developer's own key would bring its provider into the tests that run in this process.
      ...{ ANTHROPIC_API_KEY: '', OPENAI_API_KEY: '', OPENROUTER_API_KEY: '' },
      // Starting a process costs more the more pages glibc holds, and the tests start tens of thousands.
      ...{ MALLOC_ARENA_MAX: '1', MALLOC_MMAP_THRESHOLD_: '65536', GLIBC_TUNABLES: 'glibc.malloc.hugetlb=1' },
    },
    ...({ bench: benchmarks, fast, long }[mode] ?? tests),
  },
}))
