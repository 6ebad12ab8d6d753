import { NotificationEvent } from '@tenuto/contracts'

/** How one setting is edited. `lines` is a list, and `pairs` a table, with one entry on each line. */
export interface SettingField {
  name: string
  label: string
  hint?: string
  kind?: 'text' | 'lines' | 'pairs' | 'flag' | 'number' | 'secret'
  options?: Record<string, string>
  required?: boolean
}

/** A table of named entries, such as `[providers.NAME]`, or the list of hooks. */
export interface EntryKind {
  table: string
  title: string
  one: string
  empty: string
  fields: SettingField[]
}

const named = (...names: string[]): Record<string, string> => Object.fromEntries(names.map((name) => [name, name]))

const ARGUMENTS: SettingField = { name: 'args', label: 'Arguments', kind: 'lines', hint: 'One on each line.' }
const VARIABLES: SettingField = { name: 'env', label: 'Variables', kind: 'pairs', hint: 'One NAME=value on each line.' }
const HEADERS: SettingField = { name: 'headers', label: 'Headers', kind: 'pairs', hint: 'One Name=value on each line.' }

export const AGENTS: EntryKind = {
  table: 'agents',
  title: 'Agents',
  one: 'agent',
  empty: 'Known agents need no entry. Add one for an agent of your own, or under a known name to change that agent.',
  fields: [
    {
      name: 'backend',
      label: 'Kind',
      options: { '': 'As the known agent of this name', acp: 'ACP', opencode: 'opencode', native: 'Built in' },
    },
    { name: 'command', label: 'Command' },
    ARGUMENTS,
    { name: 'model', label: 'Model' },
    { name: 'description', label: 'What it is good for', hint: 'The agent auto chooses by this.' },
    VARIABLES,
  ],
}

export const PROVIDERS: EntryKind = {
  table: 'providers',
  title: 'Providers',
  one: 'provider',
  empty: 'A provider gives models to the built-in agent and to memory.',
  fields: [
    {
      name: 'api',
      label: 'API',
      options: {
        'openai-chat': 'OpenAI-compatible',
        'openai-responses': 'OpenAI',
        anthropic: 'Anthropic',
        google: 'Google',
      },
    },
    { name: 'base_url', label: 'Address', hint: "Leave it empty for the API's own service." },
    { name: 'api_key', label: 'API key', kind: 'secret' },
    { name: 'api_key_env', label: 'Or the variable that holds the key' },
    {
      name: 'models',
      label: 'Models',
      kind: 'lines',
      hint: 'One on each line, the usual one first. Leave it empty for all that it lists.',
    },
    { name: 'context_window', label: 'Context, in tokens', kind: 'number' },
  ],
}

export const MCP_SERVERS: EntryKind = {
  table: 'mcp_servers',
  title: 'MCP servers',
  one: 'MCP server',
  empty: 'Every agent is given the tools of the servers that you add here.',
  fields: [
    { name: 'command', label: 'Command', hint: 'Give a command or an address.' },
    ARGUMENTS,
    VARIABLES,
    { name: 'url', label: 'Address' },
    HEADERS,
  ],
}

export const LAYERS: EntryKind = {
  table: 'memory.layers',
  title: 'Prompt layers',
  one: 'layer',
  empty: 'A layer puts a text or a file of yours ahead of the message, and again whenever it changes.',
  fields: [
    { name: 'text', label: 'Text', kind: 'text', hint: 'Give a text or a file.' },
    { name: 'file', label: 'File' },
    { name: 'agents', label: 'Agents', kind: 'lines', hint: 'One on each line. Empty means all.' },
    { name: 'projects', label: 'Projects', kind: 'lines', hint: 'One path on each line. Empty means all.' },
    { name: 'tokens', label: 'Most tokens', kind: 'number', hint: 'Empty means 1,000.' },
  ],
}

export const WEBHOOKS: EntryKind = {
  table: 'webhooks',
  title: 'Webhooks',
  one: 'webhook',
  empty: 'A webhook tells you through Slack, ntfy or any address.',
  fields: [
    { name: 'url', label: 'Address', kind: 'secret', required: true },
    { name: 'format', label: 'Format', options: { '': 'JSON', slack: 'Slack', ntfy: 'ntfy' } },
    {
      name: 'events',
      label: 'Events',
      kind: 'lines',
      hint: `One on each line, of ${NotificationEvent.options.join(', ')}. Empty means all.`,
    },
    HEADERS,
    { name: 'unattended_only', label: 'Leave out the turns that I sent myself', kind: 'flag' },
  ],
}

export const FORGES: EntryKind = {
  table: 'forges',
  title: 'Forges',
  one: 'forge',
  empty: 'A forge lets chats start from issues, and open and follow pull requests.',
  fields: [
    { name: 'api', label: 'Kind', options: { github: 'GitHub', gitlab: 'GitLab', gitea: 'Gitea or Forgejo' } },
    { name: 'url', label: 'Address', required: true },
    { name: 'token_env', label: 'The variable that holds its token', required: true },
  ],
}

export const CHANNELS: EntryKind = {
  table: 'channels',
  title: 'Channels',
  one: 'channel',
  empty: 'A channel is a bot through which you reach your agents from a chat app.',
  fields: [
    {
      name: 'platform',
      label: 'Platform',
      options: {
        telegram: 'Telegram',
        slack: 'Slack',
        discord: 'Discord',
        feishu: 'Feishu',
        qq: 'QQ',
        wechat: 'WeChat',
        irc: 'IRC',
      },
    },
    {
      name: 'token_env',
      label: 'The variable that holds its token',
      hint: "For Feishu and QQ, the app's secret. WeChat and IRC need none.",
    },
    { name: 'app_token_env', label: 'Slack: the variable that holds the app-level token' },
    { name: 'app_id', label: "Feishu and QQ: the app's id" },
    { name: 'server', label: 'IRC: the server' },
    { name: 'nick', label: 'IRC: the nick' },
    { name: 'join', label: 'IRC: the rooms to join', kind: 'lines', hint: 'One on each line.' },
  ],
}

export function hooksOn(events: string[]): EntryKind {
  return {
    table: 'hooks',
    title: 'Hooks',
    one: 'hook',
    empty: 'A hook runs a command of yours when something happens.',
    fields: [
      { name: 'name', label: 'Name', required: true },
      { name: 'event', label: 'Event', options: named(...events) },
      { name: 'command', label: 'Command', required: true },
      ARGUMENTS,
      { name: 'mode', label: 'It', options: { '': 'is only told', sync: 'is waited for, and can refuse or change' } },
      { name: 'timeout', label: 'Time limit', hint: 'Such as 30s. Empty means 5s.' },
      VARIABLES,
    ],
  }
}

export const PROJECT_FIELDS: SettingField[] = [
  { name: 'dev', label: 'Dev command', hint: 'It gets a free port in $PORT.' },
  { name: 'cleanup', label: 'Clean-up command', hint: 'It runs before a worktree is removed.' },
  {
    name: 'copy',
    label: 'Ignored files to copy into a worktree',
    kind: 'lines',
    hint: 'One pattern on each line, such as .env',
  },
  {
    name: 'allowed_commands',
    label: 'Commands that never ask',
    kind: 'lines',
    hint: 'One on each line, such as npm test*',
  },
  {
    name: 'test_files',
    label: 'Which files are tests',
    kind: 'lines',
    hint: 'One pattern on each line. Empty means the usual ones.',
  },
  VARIABLES,
]
