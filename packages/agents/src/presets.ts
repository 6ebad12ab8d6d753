import type { Backend } from '@tenuto/contracts'
import SHELL_FOLDER from './acp/shell-folder.md?raw'
import {
  claudeLacksCredentials,
  claudeLogin,
  codexLogin,
  geminiLoadMethod,
  geminiLogin,
  type LoginCheck,
  opencodeLogin,
  qwenLogin,
} from './logins.ts'
import { OWN_SERVER } from './own-tools.ts'
import type { Place, SettingsFile } from './trust/repo-settings.ts'

/** What Tenuto knows about one agent: how to start it, make it ask, and hold it to reading. */
export interface Preset {
  backend: Backend
  command: string
  args: string[]
  env?: Record<string, string>
  install: string
  signIn: string
  /** The arguments with which its program signs the user in, in a terminal. */
  signInArgs?: string[]
  isSignedIn?: LoginCheck
  /** For an agent that opens a session even when it is signed out. It may still name a login in `_auth/status_update`. */
  lacksCredentials?: LoginCheck
  /** The method to authenticate with if it asks for one before it loads a session. */
  loadMethod?(env: NodeJS.ProcessEnv): string | null
  /** What makes it use a key in one of these variables, if it would not by itself. */
  keyLogin?: { keys: string[]; env: Record<string, string> }
  /** Where in a repo it finds settings. Until they are trusted they are switched `off`, or else the sandbox hides them. */
  repoSettings?: {
    places: Place[]
    off?: SettingsSwitch
    /** For trusted settings that the agent would hold back for an approval of its own. */
    approvingArgs?(trusted: SettingsFile[]): string[]
  }
  /** The version that the real-agent suite last passed with. */
  tested: string | null
  /** Its own state. A variable names a folder only when it is set. */
  state: string[]
  /** The mode in which it asks before it acts. */
  askMode?: string
  /** Whether it passes binary files, such as a PDF, on to its model. */
  takesBinaryFiles?: boolean
  /** Whether the title of a request to run a command is that command, whole. */
  titleIsCommand?: boolean
  /** Sent as `_meta` when an ACP session opens. */
  sessionMeta?: Record<string, unknown>
  readOnly: ReadOnlyRules
}

/** How an agent is told to ignore a repo's settings, and what it then drops with them, which Tenuto gives it instead. */
export interface SettingsSwitch {
  env?: Record<string, string>
  /** Replaces the preset's. */
  sessionMeta?(guide: string): Record<string, unknown>
  /** Whether the agent acts on this file even so, and it must be hidden too. */
  misses?(file: SettingsFile): boolean
  /** A folder in which the agent installs whatever packages it lists. Only trusted settings are a reason to. */
  installsIn?: string
  instructions: string[]
  /** Settings files that can name more instructions. */
  listsInstructions?: string[]
  skills: string[]
}

export interface ReadOnlyRules {
  mode?: string
  args?: string[]
  env?: Record<string, string>
  /** Replaces the preset's. */
  sessionMeta?: Record<string, unknown>
  /**
   * A folder of the repo whose settings the agent cannot be told to ignore, and through which it runs code or writes.
   * The sandbox hides it. With no sandbox, the agent is refused in a repo that has it.
   */
  repoSettings?: string
  /** Whether a test shows that these rules hold with no sandbox, whatever the repo's settings say. */
  proven: boolean
}

const CLAUDE_REPORTS = { emitRawSDKMessages: [{ type: 'system', subtype: 'api_retry' }, { type: 'rate_limit_event' }] }
const QWEN_WRITING_TOOLS = 'write_file,edit,notebook_edit,run_shell_command,agent,exit_plan_mode,enter_plan_mode'

function qwenServers(trusted: SettingsFile[]): string[] {
  const file = trusted.find(
    ({ path, text }) => path === '.qwen/settings.json' && /^(?!\s*\/\/).*"mcpServers"\s*:\s*\{/m.test(text),
  )
  return file ? ['--mcp-config', file.path] : []
}

export const presets: Record<string, Preset> = {
  opencode: {
    backend: 'opencode',
    command: 'opencode',
    args: [],
    install: 'npm install -g opencode-ai',
    signIn: 'opencode auth login',
    signInArgs: ['auth', 'login'],
    isSignedIn: opencodeLogin,
    repoSettings: {
      places: ['opencode.json', 'opencode.jsonc', '.opencode'],
      off: {
        env: { OPENCODE_DISABLE_PROJECT_CONFIG: '1' },
        // A second loader in opencode ignores that variable. JSON can spell a key with escapes.
        misses: ({ path, text }) =>
          /^\.opencode(\/plugins?(\/|$)|$)/i.test(path) ||
          (/opencode\.jsonc?$/i.test(path) && /"(plugins?|references?)"|\\u00[67]|^\(/.test(text)),
        installsIn: '.opencode',
        instructions: ['AGENTS.md', 'CLAUDE.md'],
        listsInstructions: ['opencode.json', 'opencode.jsonc', '.opencode/opencode.json', '.opencode/opencode.jsonc'],
        skills: ['.opencode/skills', '.opencode/skill'],
      },
    },
    tested: '1.19.5',
    state: [
      '~/.local/share/opencode',
      '~/.local/state/opencode',
      '~/.cache/opencode',
      '~/.config/opencode',
      '$XDG_DATA_HOME/opencode',
      '$XDG_STATE_HOME/opencode',
      '$XDG_CACHE_HOME/opencode',
      '$XDG_CONFIG_HOME/opencode',
    ],
    // A repo's own config can name plugins, tools and MCP servers, all of which run code. And opencode writes an id
    // into any git folder that it finds.
    readOnly: { env: { OPENCODE_DISABLE_PROJECT_CONFIG: '1', GIT_DIR: '/dev/null' }, proven: true },
  },
  claude: {
    backend: 'acp',
    command: 'claude-agent-acp',
    args: [],
    // Its requests do not say where its shell is, so it must be in the folder from which commands are judged.
    env: { CLAUDE_BASH_MAINTAIN_PROJECT_WORKING_DIR: '1' },
    install: 'npm install -g @agentclientprotocol/claude-agent-acp',
    signIn: 'claude /login (or set ANTHROPIC_API_KEY)',
    isSignedIn: claudeLogin,
    lacksCredentials: claudeLacksCredentials,
    repoSettings: {
      places: ['.claude', '.mcp.json'],
      off: {
        sessionMeta: (guide) => ({
          claudeCode: { ...CLAUDE_REPORTS, options: { settingSources: ['user'] } },
          systemPrompt: { append: `${SHELL_FOLDER}\n${guide}` },
        }),
        instructions: ['CLAUDE.md', '.claude/CLAUDE.md', 'CLAUDE.local.md', 'AGENTS.md', '.claude/rules/**/*.md'],
        skills: ['.claude/skills'],
      },
    },
    tested: '0.101.0',
    state: ['~/.claude', '~/.claude.json', '$CLAUDE_CONFIG_DIR'],
    sessionMeta: { claudeCode: CLAUDE_REPORTS, systemPrompt: { append: SHELL_FOLDER } },
    askMode: 'default',
    readOnly: {
      mode: 'plan',
      sessionMeta: {
        claudeCode: {
          ...CLAUDE_REPORTS,
          options: { tools: ['Read', 'Grep', 'Glob'], settingSources: ['user'], strictMcpConfig: true },
        },
      },
      proven: true,
    },
  },
  codex: {
    backend: 'acp',
    command: 'codex-acp',
    args: [],
    install: 'npm install -g @agentclientprotocol/codex-acp',
    signIn: 'codex login (or set OPENAI_API_KEY)',
    isSignedIn: codexLogin,
    keyLogin: { keys: ['CODEX_API_KEY', 'OPENAI_API_KEY'], env: { DEFAULT_AUTH_REQUEST: '{"methodId":"api-key"}' } },
    repoSettings: { places: ['.codex'] },
    tested: '2.13.0',
    state: ['~/.codex', '$CODEX_HOME'],
    askMode: 'read-only',
    readOnly: { mode: 'read-only', repoSettings: '.codex', proven: true },
  },
  qwen: {
    backend: 'acp',
    command: 'qwen',
    args: ['--acp'],
    // Without the second, a session's first turn can start before its MCP servers have connected.
    env: { QWEN_CODE_NO_RELAUNCH: 'true', QWEN_CODE_LEGACY_MCP_BLOCKING: '1' },
    install: 'npm install -g @qwen-code/qwen-code (needs Node 22)',
    signIn: 'qwen, then /auth',
    signInArgs: [],
    isSignedIn: qwenLogin,
    repoSettings: { places: ['.qwen', '.mcp.json', '.agents/skills', '.env'], approvingArgs: qwenServers },
    tested: '0.24.4',
    state: ['~/.qwen', '$QWEN_HOME'],
    askMode: 'default',
    takesBinaryFiles: true,
    readOnly: {
      mode: 'plan',
      args: [
        '--safe-mode',
        '--approval-mode',
        'plan',
        '--exclude-tools',
        QWEN_WRITING_TOOLS,
        '--allowed-tools',
        `mcp__${OWN_SERVER}`,
      ],
      repoSettings: '.qwen',
      proven: true,
    },
  },
  gemini: {
    backend: 'acp',
    command: 'gemini',
    args: ['--acp'],
    // Tenuto's trust stands in for its own, without which it has no MCP server and none of the repo's instructions.
    env: { GEMINI_CLI_TRUST_WORKSPACE: 'true' },
    install: 'npm install -g @google/gemini-cli',
    signIn: 'gemini, then /auth (or set GEMINI_API_KEY)',
    signInArgs: [],
    isSignedIn: geminiLogin,
    loadMethod: geminiLoadMethod,
    repoSettings: { places: ['.gemini', '.env'] },
    tested: '0.72.0',
    state: ['~/.gemini', '$GEMINI_CLI_HOME/.gemini'],
    askMode: 'default',
    takesBinaryFiles: true,
    titleIsCommand: true,
    readOnly: {
      mode: 'plan',
      args: ['--allowed-mcp-server-names', OWN_SERVER],
      repoSettings: '.gemini',
      proven: false,
    },
  },
  goose: {
    backend: 'acp',
    command: 'goose',
    args: ['acp'],
    env: { GOOSE_MODE: 'approve' },
    install: 'see https://block.github.io/goose/',
    signIn:
      'goose configure (a read-only task cannot reach the keyring, so for flows set GOOSE_DISABLE_KEYRING=1 first)',
    signInArgs: ['configure'],
    tested: null,
    state: [
      '~/.config/goose',
      '~/.local/share/goose',
      '~/.local/state/goose',
      '$XDG_CONFIG_HOME/goose',
      '$XDG_DATA_HOME/goose',
      '$XDG_STATE_HOME/goose',
      '$GOOSE_PATH_ROOT',
    ],
    askMode: 'approve',
    readOnly: { proven: false },
  },
  copilot: {
    backend: 'acp',
    command: 'copilot',
    args: ['--acp', '--stdio'],
    install: 'npm install -g @github/copilot',
    signIn: 'copilot login',
    signInArgs: ['login'],
    repoSettings: { places: ['.github/copilot', '.github/hooks', '.github/mcp.json', '.mcp.json', '.claude'] },
    tested: null,
    state: ['~/.copilot', '~/.cache/copilot', '$COPILOT_HOME'],
    readOnly: { proven: false },
  },
  cursor: {
    backend: 'acp',
    // It is also installed as `agent`, a name that any program could have.
    command: 'cursor-agent',
    args: ['acp'],
    install: 'see https://cursor.com/docs/cli',
    signIn: 'cursor-agent login (or set CURSOR_API_KEY)',
    signInArgs: ['login'],
    repoSettings: { places: ['.cursor/cli.json', '.cursor/hooks.json', '.cursor/mcp.json', '.claude'] },
    tested: null,
    state: ['~/.cursor', '~/.config/cursor', '$XDG_CONFIG_HOME/cursor', '$CURSOR_CONFIG_DIR'],
    readOnly: { mode: 'ask', proven: false },
  },
}
