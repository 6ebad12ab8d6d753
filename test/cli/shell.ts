import { afterAll, beforeAll, expect } from 'vitest'
import { startTenuto, type Tenuto } from '../support/daemon.ts'
import { type Puppet, startPuppet } from '../support/puppet.ts'
import type { Repo } from '../support/repo.ts'

/** One daemon for a test file, with the puppets `alpha` (the default) and `beta`. */
export function sharedDaemon(env?: Record<string, string>) {
  const stage = {} as { tenuto: Tenuto; puppet: Puppet }
  beforeAll(async () => {
    const puppet = await startPuppet()
    const config = `default_agent = "alpha"\n${puppet.config('alpha')}${puppet.config('beta')}`
    Object.assign(stage, { puppet, tenuto: await startTenuto({ config, env }) })
  })
  afterAll(async () => {
    await stage.tenuto.stop()
    await stage.puppet.close()
  })
  return stage
}

/** The built command, as typed in a repo. */
export function shellIn(tenuto: Tenuto, { path: cwd }: Pick<Repo, 'path'>) {
  const attempt = (...args: string[]) => tenuto.cli(args, { cwd })
  const succeed = async (...args: string[]) => {
    const { code, stdout, stderr } = await attempt(...args)
    expect(code, stderr).toBe(0)
    return stdout
  }
  return { attempt, succeed, json: async (...args: string[]) => JSON.parse(await succeed('--json', ...args)) }
}

/** Twenty numbered lines, so that a change at each end makes two hunks. */
export const TWENTY_LINES = Array.from({ length: 20 }, (_, at) => `line ${at + 1}\n`).join('')
export const CHANGE_BOTH_ENDS = `sed -e '1s/.*/top/' -e '20s/.*/bottom/' long.txt > next && mv next long.txt`
