import { execFileSync } from 'node:child_process'
import { createHash } from 'node:crypto'
import fs from 'node:fs'
import path from 'node:path'
import { openDatabase } from '@tenuto/db'
import type { TestProject } from 'vitest/node'
import { childEntry, silentLogger } from './database.ts'
import { lastingFolder, projectRoot } from './scratch.ts'

const CACHE = path.join(projectRoot, 'node_modules/.cache/tenuto')
const NEEDS_WEB_APP = /test\/(web\/|bench\/web)/

/** Builds the product, and makes the folder and the empty database that the tests start from. */
export default async function setUp({ vitest }: TestProject) {
  const withWebApp = vitest.state.getPaths().some((file) => NEEDS_WEB_APP.test(file))
  const build = [path.join(projectRoot, 'scripts/build.mjs'), ...(withWebApp ? [] : ['--server'])]
  execFileSync(process.execPath, build, { stdio: 'inherit', env: { ...process.env, NODE_ENV: 'production' } })

  const scratch = lastingFolder('tenuto')
  // Under root, a PostgreSQL server runs as another user.
  fs.chmodSync(scratch, 0o711)
  process.env.TENUTO_TEST_SCRATCH = scratch
  process.env.TENUTO_TEST_DATABASE = await emptyDatabase()
  // Not the blocking call: vitest is still ending its last worker, and would time that out.
  return () => fs.promises.rm(scratch, { recursive: true, force: true, maxRetries: 5 })
}

/** Making one takes seconds, so it is kept for as long as the schema and the engine stay the same. */
async function emptyDatabase() {
  const inputs = ['schema.sql', 'packages/db/package.json'].map((name) => fs.readFileSync(path.join(projectRoot, name)))
  const kept = path.join(CACHE, createHash('sha256').update(Buffer.concat(inputs)).digest('hex').slice(0, 16))
  if (fs.existsSync(kept)) return kept
  fs.rmSync(CACHE, { recursive: true, force: true })
  const home = path.join(CACHE, 'home')
  await (await openDatabase({ home, childEntry, logger: silentLogger })).close()
  fs.renameSync(path.join(home, 'database/data'), kept)
  return kept
}
