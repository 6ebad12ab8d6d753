import { once } from 'node:events'
import fs from 'node:fs'
import http from 'node:http'
import type { AddressInfo } from 'node:net'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { opencodeEntry } from '../../support/opencode.ts'
import { writeFiles } from '../../support/scratch.ts'
import { openRig } from '../rig.ts'
import { codexConfig, offlineEntry, type RealName, realSubject } from './subjects.ts'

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
  return { ...(await poolOf(name, { env })), url, home: env.HOME }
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

  test("codex takes the daemon's new key in place of the one that it stored", async () => {
    const url = await refusingServer()
    const { OPENAI_API_KEY: _, ...env } = offlineEntry('codex', url).env
    writeFiles(env.HOME, {
      '.codex/config.toml': codexConfig(url, 'requires_openai_auth = true'),
      '.codex/auth.json': '{"OPENAI_API_KEY":"the-old-one"}',
    })
    vi.stubEnv('OPENAI_API_KEY', 'the-new-one')
    onTestFinished(() => void vi.unstubAllEnvs())
    await (await poolOf('codex', { env })).pool.signIn('codex', 'api-key')
    expect(fs.readFileSync(`${env.HOME}/.codex/auth.json`, 'utf8')).toContain('the-new-one')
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
    const subject = await realSubject('gemini')
    onTestFinished(() => subject.close())
    const { GOOGLE_GEMINI_BASE_URL, ...env } = subject.config.agents.gemini.env
    unchooseGemini(env.HOME)
    const { pool, chat } = await poolOf('gemini', { env })
    const { id, spec, turn } = chat('gemini', { env: { GOOGLE_GEMINI_BASE_URL } })
    await turn(subject.script([{ text: 'Hello.' }]))
    await pool.close(id)
    // With an address of its own for the model, gemini would not ask for a sign-in.
    const offline = { HTTPS_PROXY: await refusingServer() }
    const lease = await pool.acquire({ ...spec, env: offline }, new AbortController().signal)
    lease.release()
    expect(lease.origin).toBe('resumed')
    expect(fs.readFileSync(`${env.HOME}/.gemini/settings.json`, 'utf8')).toContain('gemini-api-key')
  })

  test('opencode is signed out once its key is refused, and offers its own command', async () => {
    const { pool, chat, describe } = await poolOf('opencode', opencodeEntry(`${await refusingServer()}/v1`))
    await expect(chat('opencode').turn('Hello.')).rejects.toMatchObject({ code: 'agent_auth_required' })
    expect(await describe()).toEqual(['signed_out', 'terminal'])
    expect((await pool.signIn('opencode', 'terminal')).terminal?.args).toEqual(['auth', 'login'])
  })
})
