import fs from 'node:fs'
import path from 'node:path'
import { DAY_MS } from '@tenuto/contracts'
import { expect } from 'vitest'
import type { Tenuto } from '../support/daemon.ts'

/** They tell of the moment, or of the place where the home is. */
const FLEETING = ['worktree_path', 'next_run_at', 'used', 'access_count', 'last_accessed_at', 'missing']
const HALF_LIFE_MS = 180 * DAY_MS

export async function read(tenuto: Tenuto, address: string): Promise<unknown> {
  const response = await fetch(`${tenuto.url}/api/${address}`, { headers: { authorization: `Bearer ${tenuto.token}` } })
  const text = await response.text()
  if (!response.ok) throw new Error(`GET ${address}: ${text}`)
  if (!response.headers.get('content-type')?.includes('json')) return text
  return JSON.parse(text, (key, value) => (FLEETING.includes(key) ? undefined : value))
}

export async function readAll(tenuto: Tenuto, addresses: string[]): Promise<Record<string, unknown>> {
  return Object.fromEntries(await Promise.all(addresses.map(async (address) => [address, await read(tenuto, address)])))
}

/** The daemon gives every answer that the release in `folder` gave. It may have added fields. */
export async function expectReleaseAnswers(tenuto: Tenuto, folder: string): Promise<void> {
  const answers = JSON.parse(fs.readFileSync(path.join(folder, 'answers.json'), 'utf8'))
  const entries = answers[Object.keys(answers).find((address) => address.startsWith('memory?'))]
  const now = Date.parse((await tenuto.api.getStatus()).started_at)
  entries.items = entries.items.map((entry) => fadedBy(now, entry))
  expect(await readAll(tenuto, Object.keys(answers))).toMatchObject(answers)
}

/** An entry was recorded when it was new, at its full importance, which has been fading since. */
function fadedBy(now: number, entry) {
  const idleMs = Math.max(0, now - Date.parse(entry.updated_at))
  const faded = entry.current_importance * 0.5 ** (idleMs / HALF_LIFE_MS)
  return { ...entry, importance: entry.current_importance, current_importance: expect.closeTo(faded, 2) }
}
