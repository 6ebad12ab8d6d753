// Runs before each test file. Files take turns in one process, so this undoes what the last one changed in it.
import { afterAll, vi } from 'vitest'
import { plainGit } from './repo.ts'
import { removeScratch } from './scratch.ts'

const first = globalThis as { environment?: NodeJS.ProcessEnv }
first.environment ??= { ...process.env, ...plainGit }

vi.useRealTimers()
vi.restoreAllMocks()
vi.unstubAllEnvs()
for (const name of Object.keys(process.env)) delete process.env[name]
Object.assign(process.env, first.environment)

// The first hook to be added is the last to run. Files are far cheaper to delete while they are new.
afterAll(removeScratch)
