import { afterAll, expect, test, vi } from 'vitest'
import { startPuppet } from '../support/puppet.ts'
import { scratchFolder, writeFiles } from '../support/scratch.ts'
import { openRig } from './rig.ts'

const puppet = await startPuppet()
const command = 'echo "$ANTHROPIC_API_KEY,$OPENAI_API_KEY,$GEMINI_API_KEY"'
const chosen = (selectedType: string) => JSON.stringify({ security: { auth: { selectedType } } })
vi.stubEnv('ANTHROPIC_API_KEY', 'daemon')
for (const name of ['CLAUDE_CONFIG_DIR', 'CLAUDE_CODE_OAUTH_TOKEN', 'CODEX_HOME']) vi.stubEnv(name, undefined)
afterAll(() => puppet.close().finally(vi.unstubAllEnvs))

async function keysOf(name: string, states: Record<string, string>[]) {
  const HOME = scratchFolder('user')
  const entry = puppet.entry(name)
  const rig = await openRig({ agents: { [name]: { ...entry, env: { ...entry.env, HOME, GEMINI_API_KEY: 'own' } } } })
  const chat = rig.chat(name, { env: { OPENAI_API_KEY: 'project' } })
  const seen: string[] = []
  for (const files of states) {
    writeFiles(HOME, files)
    seen.push((await chat.turn(puppet.runs(command))).text.trim())
  }
  await rig.close()
  return seen
}

test.each([
  [
    'claude',
    { '.claude/.credentials.json': '{"mcpOAuth":{}}' },
    { '.claude/.credentials.json': '{"claudeAiOauth":{}}' },
  ],
  ['codex', { '.codex/auth.json': '{' }, { '.codex/auth.json': '{"tokens":{}}' }],
  ['codex', {}, { '.codex/config.toml': 'model = "m"\r\ncli_auth_credentials_store = "keyring"\r\n' }],
  ['qwen', {}, { '.qwen/oauth_creds.json': '{}' }],
  [
    'gemini',
    { '.gemini/oauth_creds.json': '{}', '.gemini/settings.json': chosen('gemini-api-key') },
    { '.gemini/settings.json': chosen('oauth-personal') },
  ],
])('once %s is signed in, it has only the key that its own entry gives it', async (name, signedOut, signedIn) => {
  expect(await keysOf(name, [signedOut, signedIn])).toEqual(['daemon,project,own', ',,own'])
})
