import { once } from 'node:events'
import http from 'node:http'
import type { AddressInfo } from 'node:net'
import { afterEach, describe, expect, test, vi } from 'vitest'
import { writeFiles } from '../../support/scratch.ts'
import { until } from '../../support/wait.ts'
import { openRig } from '../rig.ts'
import { codexConfig, offlineEntry } from './subjects.ts'

afterEach(() => void vi.unstubAllEnvs())

/** The credentials that the agent sends its provider, with `variable` set for the daemon and not in its own entry. */
async function credentialsSent(
  name: 'claude' | 'codex',
  variable: string,
  files: (url: string) => Record<string, string>,
) {
  const sent = new Set<string>()
  const provider = http.createServer(({ method, headers, url = '' }, response) => {
    if (method === 'POST' && /messages|responses/.test(url))
      sent.add(`${headers['x-api-key'] ?? headers.authorization}`)
    response.writeHead(400).end('{}')
  })
  await once(provider.listen(0, '127.0.0.1'), 'listening')
  const url = `http://127.0.0.1:${(provider.address() as AddressInfo).port}`
  const { [variable]: _, ...env } = offlineEntry(name, url).env
  writeFiles(env.HOME, files(url))
  vi.stubEnv(variable, 'of-the-daemon')
  const rig = await openRig({ agents: { [name]: { env } } })
  try {
    const turn = rig.chat(name).start('Hello.')
    await Promise.race([until('a request', () => sent.size > 0), turn.ended]).catch(() => {})
    return [...sent]
  } finally {
    await rig.close()
    provider.close().closeAllConnections()
  }
}

describe.runIf(process.env.TENUTO_REAL_AGENTS)('the real', () => {
  test("claude sends its login where it has one, and else the daemon's key", async () => {
    const claudeAiOauth = { accessToken: 'of-the-login', expiresAt: 2 ** 48, scopes: ['user:inference'] }
    const login = { '.claude/.credentials.json': JSON.stringify({ claudeAiOauth }) }
    expect(await credentialsSent('claude', 'ANTHROPIC_API_KEY', () => login)).toEqual(['Bearer of-the-login'])
    expect(await credentialsSent('claude', 'ANTHROPIC_API_KEY', () => ({}))).toEqual(['of-the-daemon'])
  })

  test("codex with no login signs in with the daemon's key", async () => {
    const signingIn = (url: string) => ({ '.codex/config.toml': codexConfig(url, 'requires_openai_auth = true') })
    expect(await credentialsSent('codex', 'OPENAI_API_KEY', signingIn)).toEqual(['Bearer of-the-daemon'])
  })
})
