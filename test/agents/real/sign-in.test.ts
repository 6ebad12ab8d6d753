import { once } from 'node:events'
import fs from 'node:fs'
import http from 'node:http'
import type { AddressInfo } from 'node:net'
import { describe, expect, onTestFinished, test } from 'vitest'
import { opencodeEntry } from '../../support/opencode.ts'
import { writeFiles } from '../../support/scratch.ts'
import { openRig } from '../rig.ts'
import { codexConfig, offlineEntry, type RealName } from './subjects.ts'

/** A provider that refuses every key. As a proxy, it keeps an agent with no other address off the network. */
async function refusingServer(): Promise<string> {
  const server = http.createServer((_, response) =>
    response.writeHead(401, { 'content-type': 'application/json' }).end('{"error":{"message":"Bad key"}}'),
  )
  await once(server.listen(0, '127.0.0.1'), 'listening')
  onTestFinished(() => server.close().closeAllConnections())
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}`
}

async function poolOf(name: string, entry: object) {
  const rig = await openRig({ agents: { [name]: entry } })
  onTestFinished(() => rig.close())
  const describe = async () => {
    const { status, sign_in_methods } = await rig.pool.describe(name)
    return [status, ...sign_in_methods.map(({ id }) => id)]
  }
  return { ...rig, describe }
}

async function offline(name: RealName, changes: Record<string, string>) {
  const url = await refusingServer()
  const env = { ...offlineEntry(name, url).env, HTTPS_PROXY: url, ...changes }
  return { url, home: env.HOME, ...(await poolOf(name, { env })) }
}

function unchooseGemini(home: string) {
  const file = `${home}/.gemini/settings.json`
  fs.writeFileSync(file, JSON.stringify({ ...JSON.parse(fs.readFileSync(file, 'utf8')), security: {} }))
}

describe.runIf(process.env.TENUTO_REAL_AGENTS)('the real', () => {
  test('claude is signed out until it has a login, which its own command makes', async () => {
    const { home, pool, describe } = await offline('claude', {
      ANTHROPIC_API_KEY: '',
      NO_BROWSER: '',
      SSH_CONNECTION: '',
      SSH_CLIENT: '',
      SSH_TTY: '',
    })
    expect(await describe()).toEqual(['signed_out', 'claude-ai-login', 'console-login'])
    const flow = pool.requireReady([{ agent: 'claude', model: null }], { env: {} })
    await expect(flow).rejects.toMatchObject({ code: 'agent_auth_required' })
    expect((await pool.signIn('claude', 'console-login')).terminal?.args).toEqual([
      '--cli',
      'auth',
      'login',
      '--console',
    ])
    const claudeAiOauth = { accessToken: 'of-the-login', expiresAt: 2 ** 48, scopes: ['user:inference'] }
    writeFiles(home, { '.claude/.credentials.json': JSON.stringify({ claudeAiOauth }) })
    expect((await describe())[0]).toBe('ready')
  })

  test('claude with a key is ready', async () => {
    expect((await (await offline('claude', {})).describe())[0]).toBe('ready')
  })

  test('codex signs in with its key', async () => {
    const { url, home, pool, describe } = await offline('codex', { DEFAULT_AUTH_REQUEST: '' })
    writeFiles(home, { '.codex/config.toml': codexConfig(url, 'requires_openai_auth = true') })
    expect(await describe()).toEqual(['signed_out', 'api-key', 'chat-gpt-device-code'])
    expect((await pool.signIn('codex', 'api-key')).status).toBe('ready')
  })

  test('qwen signs in with its key', async () => {
    const { home, pool, describe } = await offline('qwen', { OPENAI_MODEL: '' })
    expect(await describe()).toEqual(['signed_out', 'openai', 'terminal'])
    expect((await pool.signIn('qwen', 'openai')).status).toBe('ready')
    expect(fs.readFileSync(`${home}/.qwen/settings.json`, 'utf8')).toContain('"selectedType": "openai"')
  })

  test('gemini with no key is signed out, and signs in once it has one', async () => {
    const { GEMINI_API_KEY: _, ...env } = offlineEntry('gemini', await refusingServer()).env
    const { pool, describe } = await poolOf('gemini', { env })
    expect(await describe()).toEqual(['signed_out', 'oauth-personal', 'gemini-api-key', 'vertex-ai', 'terminal'])
    writeFiles(env.HOME, { '.gemini/.env': 'GEMINI_API_KEY=unused\n' })
    expect((await pool.signIn('gemini', 'gemini-api-key')).status).toBe('ready')
  })

  test('gemini with nothing but a key resumes its session', async () => {
    const { home, pool, chat } = await offline('gemini', { GOOGLE_GEMINI_BASE_URL: '' })
    unchooseGemini(home)
    const { id, spec } = chat('gemini')
    const open = async (nativeId: string | null) => {
      const lease = await pool.acquire({ ...spec, nativeId }, new AbortController().signal)
      lease.release()
      await pool.close(id)
      return lease
    }
    expect((await open((await open(null)).nativeId)).origin).toBe('resumed')
  })

  test('opencode is signed out once its key is refused, and offers its own command', async () => {
    const { pool, chat, describe } = await poolOf('opencode', opencodeEntry(`${await refusingServer()}/v1`))
    await expect(chat('opencode').turn('Hello.')).rejects.toMatchObject({ code: 'agent_auth_required' })
    expect(await describe()).toEqual(['signed_out', 'terminal'])
    expect((await pool.signIn('opencode', 'terminal')).terminal?.args).toEqual(['auth', 'login'])
  })
})
