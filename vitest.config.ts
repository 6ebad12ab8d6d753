import { defineConfig } from 'vitest/config'

export default defineConfig({
  test: {
    include: ['{apps,packages}/*/{src,test}/**/*.test.{ts,tsx}', '{conductor,test}/**/*.test.ts'],
    globalSetup: 'test/support/global-setup.ts',
    // Generous, because tests start real databases, agents and browsers. No test asserts on time.
    testTimeout: 90_000,
    hookTimeout: 120_000,
  },
})
