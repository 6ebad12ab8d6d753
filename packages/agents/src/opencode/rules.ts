import type { PermissionRequest, PermissionRule, PermissionRuleset } from '@opencode-ai/sdk/v2/client'
import { fitsPattern } from '@tenuto/contracts'
import { childEnvironment } from '@tenuto/sandbox'
import { z } from 'zod'
import type { AgentDefinition } from '../definitions.ts'
import { OWN_SERVER } from '../own-tools.ts'
import type { SessionSpec } from '../session.ts'
import { shellSetting } from './chat-shell.ts'

/** Ends each of Tenuto's rules. It matches as `*` does, and keeps the rule from replacing the user's of that name. */
const MARK = '**'
const ACTING = ['edit', 'bash', 'webfetch', 'websearch']
const READING = ['read', 'grep', 'glob', 'list', 'todowrite', 'question', `${OWN_SERVER}_*`]
const Settings = z.looseObject({ shell: z.string().optional(), experimental: z.looseObject({}).optional() })

/** The last rule that matches wins, and a session's rules come after those of any config. */
export function sessionRules(spec: SessionSpec): PermissionRuleset {
  if (spec.access === 'write') return askedTools(spec).map((name) => rule(name + MARK, 'ask'))
  return [rule('*', 'deny'), ...READING.map((name) => rule(name, 'allow')), rule('external_directory', 'ask')]
}

/** What Tenuto adds to opencode's config, on top of whatever the user passes in the same variables. */
export function serverEnvironment(agent: AgentDefinition, spec: SessionSpec): Record<string, string> {
  const env = childEnvironment({ ...spec.env, ...agent.env })
  // A sub-agent does not inherit its parent's rules, but it does get these.
  const asks = Object.fromEntries(askedTools(spec).map((name) => [name + MARK, 'ask']))
  const settings = parseSettings(env.OPENCODE_CONFIG_CONTENT)
  // Tenuto keeps the checkpoints, and a refused tool is no reason to end the turn.
  const experimental = { ...settings?.experimental, continue_loop_on_deny: true }
  const ours = JSON.stringify({
    ...settings,
    snapshot: false,
    experimental,
    ...(spec.access === 'write' && { shell: shellSetting(spec) }),
  })
  return {
    OPENCODE_PERMISSION: JSON.stringify({ ...parseSettings(env.OPENCODE_PERMISSION), ...asks }),
    OPENCODE_CONFIG_CONTENT: settings
      ? ours
      : (env.OPENCODE_CONFIG_CONTENT ?? '').replace('{', `${ours.slice(0, -1)},`),
  }
}

/** The shell that the user's own variables name, which Tenuto's then starts. */
export function ownShell(env: Record<string, string>): string | undefined {
  return parseSettings(env.OPENCODE_CONFIG_CONTENT)?.shell
}

/** What opencode would have done without Tenuto's rules, which must not turn a refusal into a question. */
export function ownVerdict(rules: PermissionRuleset, request: PermissionRequest): PermissionRule['action'] {
  const own = rules.filter(({ permission }) => !permission.endsWith(MARK) && matches(permission, request.permission))
  const actions = request.patterns.map((text) => own.findLast(({ pattern }) => matches(pattern, text))?.action ?? 'ask')
  if (actions.includes('deny')) return 'deny'
  return actions.length > 0 && !actions.includes('ask') ? 'allow' : 'ask'
}

function askedTools({ mcpServers }: SessionSpec): string[] {
  const servers = Object.keys(mcpServers).filter((name) => name !== OWN_SERVER)
  return [...ACTING, ...servers.map((name) => `${name.replace(/[^\w-]/g, '_')}_`)]
}

function rule(permission: string, action: PermissionRule['action']): PermissionRule {
  return { permission, pattern: '*', action }
}

/** opencode's wildcards, in which `git *` also matches a bare `git`. */
function matches(pattern: string, text: string): boolean {
  return fitsPattern(pattern, text) || fitsPattern(pattern.replace(/ \*+$/, ''), text)
}

/** Null for what is not plain JSON, such as JSON with comments. */
function parseSettings(text: string | undefined): z.infer<typeof Settings> | null {
  try {
    return Settings.parse(JSON.parse(text || '{}'))
  } catch {
    return null
  }
}
