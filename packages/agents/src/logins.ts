import fs from 'node:fs'
import os from 'node:os'
import path from 'node:path'
import { sha256 } from '@tenuto/formats/digest'
import { z } from 'zod'

type Environment = Record<string, string | undefined>

/** Whether an agent has a login of its own, by the variables that it would start with. */
export type LoginCheck = (env: Environment) => boolean

/** The variables in which agents look for a provider's key. */
export const PROVIDER_KEYS = [
  ...['ANTHROPIC', 'OPENAI', 'CODEX', 'OPENROUTER', 'GEMINI', 'GOOGLE', 'GOOGLE_GENERATIVE_AI', 'DASHSCOPE'],
  ...['AZURE', 'AZURE_OPENAI', 'CEREBRAS', 'DEEPSEEK', 'FIREWORKS', 'GROQ', 'MISTRAL', 'MOONSHOT', 'TOGETHER', 'XAI'],
]
  .map((provider) => `${provider}_API_KEY`)
  .concat('ANTHROPIC_AUTH_TOKEN')

const Fields = z.record(z.string(), z.unknown()).catch({})

const LOGIN_FILES = ['.credentials.json', 'auth.json', 'oauth_creds.json', 'settings.json', 'secrets.yaml', '.env']

/** The name of the configured agent whose program and login this one uses. */
export function baseOf({ name, profile }: { name: string; profile: { base: string } | null }): string {
  return (profile?.base ?? name).toLowerCase()
}

/** Changes when a login in one of an agent's state folders does. */
export function loginStamp(state: string[]): string {
  const contents = state.flatMap((folder) => LOGIN_FILES.map((name) => readText(folder, name)))
  return sha256(JSON.stringify(contents))
}

export const claudeLogin: LoginCheck = (env) => {
  if (env.CLAUDE_CODE_OAUTH_TOKEN) return true
  if (readJson(env.CLAUDE_CONFIG_DIR || inHome(env, '.claude'), '.credentials.json').claudeAiOauth) return true
  const account = readJson(env.CLAUDE_CONFIG_DIR || inHome(env), '.claude.json')
  // On macOS the login itself is in the keychain.
  return Boolean(account.primaryApiKey || (process.platform === 'darwin' && account.oauthAccount))
}

/** No login, and no sign of a key or a cloud provider in its variables or its settings. */
export const claudeLacksCredentials: LoginCheck = (env) => {
  const settings = readText(env.CLAUDE_CONFIG_DIR || inHome(env, '.claude'), 'settings.json')
  const named = [settings, ...Object.keys(env).filter((name) => env[name])].join()
  return !claudeLogin(env) && !/ANTHROPIC_(API_KEY|AUTH_TOKEN)|CLAUDE_CODE_(USE_|OAUTH)|apiKeyHelper/.test(named)
}

export const codexLogin: LoginCheck = (env) => {
  const folder = env.CODEX_HOME || inHome(env, '.codex')
  const auth = readJson(folder, 'auth.json')
  // A keyring cannot be looked into, so whoever chose one counts as signed in.
  const usesKeyring = /^\s*cli_auth_credentials_store\s*=\s*["'](keyring|auto)/m.test(readText(folder, 'config.toml'))
  return usesKeyring || Boolean(auth.tokens || auth.OPENAI_API_KEY)
}

export const opencodeLogin: LoginCheck = (env) =>
  Object.keys(readJson(env.XDG_DATA_HOME || inHome(env, '.local/share'), 'opencode/auth.json')).length > 0

/** Over ACP, gemini uses a stored login only if its settings select it. */
export const geminiLogin: LoginCheck = (env) =>
  chosenMethod(geminiFolder(env)) !== undefined && usesOauth(geminiFolder(env), 'oauth-personal')

/** With no method selected, gemini opens a new session with its key, but loads one only after `authenticate`. */
export function geminiLoadMethod(env: Environment): string | null {
  return chosenMethod(geminiFolder(env)) === undefined ? 'gemini-api-key' : null
}

export const qwenLogin: LoginCheck = (env) => usesOauth(env.QWEN_HOME || inHome(env, '.qwen'), 'qwen-oauth')

/** These keep a login's file after the user has chosen a key instead, and may keep the login in a keychain. */
function usesOauth(folder: string, method: string): boolean {
  const chosen = chosenMethod(folder)
  const hasFile = readText(folder, 'oauth_creds.json') !== ''
  if (chosen === undefined) return hasFile
  return chosen === method && (hasFile || Boolean(readJson(folder, 'google_accounts.json').active))
}

function chosenMethod(folder: string): string | undefined {
  return /"selected(?:Auth)?Type"\s*:\s*"([^"]+)"/.exec(readText(folder, 'settings.json'))?.[1]
}

function geminiFolder(env: Environment): string {
  return path.join(env.GEMINI_CLI_HOME || inHome(env), '.gemini')
}

function inHome(env: Environment, name = ''): string {
  return path.join(env.HOME ?? os.homedir(), name)
}

function readJson(folder: string, name: string): Record<string, unknown> {
  try {
    return Fields.parse(JSON.parse(readText(folder, name) || '{}'))
  } catch {
    // The agent could not sign in with it either.
    return {}
  }
}

function readText(folder: string, name: string): string {
  try {
    return fs.readFileSync(path.join(folder, name), 'utf8')
  } catch {
    return ''
  }
}
