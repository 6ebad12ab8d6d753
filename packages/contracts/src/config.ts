import { z } from 'zod'
import { Backend } from './agents.ts'
import { HookList } from './automation/hooks.ts'
import { WebhookConfig } from './automation/notifications.ts'
import { ReviewPolicy } from './automation/reviews.ts'
import { ForgeConfig } from './changes/pull-requests.ts'
import { ChannelConfig } from './channels/settings.ts'
import { SkillsConfig } from './installs/skills.ts'
import { EmbeddingsConfig } from './memory/embeddings.ts'
import { Duration } from './text/duration.ts'
import { HttpUrl } from './text/url.ts'

const Count = z.number().int().min(1)
const Environment = z.record(z.string(), z.string())
const Sandbox = z.enum(['auto', 'container', 'none'])

/** What only the built-in agent takes. An agent in a container takes `network` too. */
export const NativeSettings = z.object({
  steps: z.number().int().min(0).optional(),
  tool_calls: Count.optional(),
  read_only_tool_calls: Count.optional(),
  tools: z.array(z.string().min(1)).optional(),
  web_fetch: z.boolean().optional(),
  network: z.boolean().optional(),
  shell_timeout: Duration.optional(),
  summary_model: z.string().optional(),
})

/** Every field is optional, because an entry named after a preset only changes that preset. */
export const AgentConfig = z.strictObject({
  backend: Backend.optional(),
  /** What it is good for, by which `auto` chooses. */
  description: z.string().max(1000).optional(),
  command: z.string().min(1).optional(),
  args: z.array(z.string()).optional(),
  env: Environment.optional(),
  model: z.string().optional(),
  read_only_mode: z.string().optional(),
  writable: z.array(z.string()).optional(),
  sandbox: z.enum([...Sandbox.options, 'strict']).optional(),
  /** Shown read-only under the strict sandbox. */
  readable: z.array(z.string()).optional(),
  /** The name of an entry under `[limits]`. */
  limit: z.string().optional(),
  context_window: Count.optional(),
  scripted: z.boolean().optional(),
  ...NativeSettings.shape,
})
export type AgentConfig = z.infer<typeof AgentConfig>

const Dollars = z.number().min(0)
/** For a million tokens. */
const Prices = z.strictObject({
  input: Dollars,
  output: Dollars,
  cache_read: Dollars.optional(),
  cache_write: Dollars.optional(),
})

/** A model endpoint, for the built-in agent and for memory. */
export const ProviderConfig = z.strictObject({
  api: z.enum(['openai-chat', 'openai-responses', 'anthropic', 'google']),
  base_url: HttpUrl.optional(),
  api_key: z
    .string()
    .regex(/^[!-~]+$/, 'expected the key alone, with no spaces')
    .optional(),
  api_key_env: z
    .string()
    .regex(/^[A-Za-z_]\w*$/, 'expected the name of a variable, not the key itself')
    .optional(),
  models: z.array(z.string().min(1)).optional(),
  context_window: Count.optional(),
  max_output_tokens: Count.optional(),
  reasoning: z.enum(['low', 'medium', 'high']).optional(),
  retries: z.number().int().min(0).max(20).optional(),
  /** By model. */
  prices: z.record(z.string(), Prices).optional(),
  /** Passed to the AI SDK as this provider's options. */
  options: z.record(z.string(), z.json()).optional(),
})
export type ProviderConfig = z.infer<typeof ProviderConfig>

export const McpServerConfig = z.union(
  [
    z.strictObject({ command: z.string().min(1), args: z.array(z.string()).default([]), env: Environment.default({}) }),
    z.strictObject({
      url: z.string().refine((url) => url.includes('${') || URL.canParse(url), 'expected a URL'),
      headers: Environment.default({}),
      type: z.enum(['http', 'sse']).optional(),
    }),
  ],
  'expected a table with `command` or `url`',
)
export type McpServerConfig = z.infer<typeof McpServerConfig>

/** In a repo's `.tenuto/config.toml`, or under `[projects."PATH"]` in the home's file. */
export const ProjectSettings = z.strictObject({
  /** Ignored files to copy into a worktree, as gitignore patterns. */
  copy: z.array(z.string()).optional(),
  env: Environment.optional(),
  setup: z.string().optional(),
  /** How many worktrees are kept ready. By default one, if the set-up is slow. */
  spare_worktrees: z.number().int().min(0).optional(),
  cleanup: z.string().optional(),
  dev: z.string().optional(),
  allowed_commands: z.array(z.string().min(1)).optional(),
  hooks: HookList.optional(),
  review: ReviewPolicy.optional(),
  /** Commands that run on the files of each turn. */
  checks: z.array(z.string().min(1)).optional(),
  /** For a proof, as gitignore patterns. */
  test_files: z.array(z.string().min(1)).optional(),
})
export type ProjectSettings = z.infer<typeof ProjectSettings>

const Weight = z.number().min(0)

const DreamsConfig = z.strictObject({
  check_every: Duration.prefault('30m'),
  idle_after: Duration.prefault('5m'),
  min_hours: z.number().min(0).default(24),
  min_sessions: z.number().int().min(0).default(3),
  min_candidates: z.number().int().min(0).default(5),
  min_recalls: Count.default(2),
  min_score: z.number().min(0).max(1).default(0.75),
  half_life_days: z.number().positive().default(14),
  weights: z
    .strictObject({
      frequency: Weight.default(0.3),
      relevance: Weight.default(0.35),
      recency: Weight.default(0.2),
      freshness: Weight.default(0.15),
    })
    .refine((weights) => Object.values(weights).some(Boolean), 'expected a weight above zero')
    .prefault({}),
  max_bytes: z.number().int().min(8000).default(60_000),
  curate_user: z.boolean().default(false),
})

/** A part of the prompt that the user writes. */
const LayerConfig = z
  .strictObject({
    text: z.string().min(1).max(20_000).optional(),
    /** From the home. */
    file: z.string().min(1).optional(),
    slot: z.number().int().min(0).default(120),
    tokens: Count.default(1000),
    agents: z.array(z.string().min(1)).optional(),
    projects: z.array(z.string().min(1)).optional(),
  })
  .refine(({ text, file }) => (text === undefined) !== (file === undefined), 'expected either `text` or `file`')

export const MemoryProviderName = z.enum(['builtin', 'window', 'mcp'])

export const MemoryConfig = z
  .strictObject({
    /** `provider/model`. This or `agent` turns extraction and dreaming on. */
    model: z.string().min(1).optional(),
    agent: z.string().min(1).optional(),
    extract_after: Duration.prefault('2m'),
    /** 0 keeps memory out of prompts. */
    prompt_tokens: z.number().int().min(0).default(1500),
    recall_timeout: Duration.prefault('250ms'),
    max_entries: Count.default(500),
    /** The folder of the workspace files, from the home. */
    workspace: z.string().min(1).default('workspace'),
    /** Keeps entries and the wiki as Markdown files there, in both directions. From the home. */
    folder: z.string().min(1).optional(),
    single_valued: z.array(z.string().min(1)).default(['has_status', 'has_role', 'works_at', 'lives_in']),
    provider: MemoryProviderName.default('builtin'),
    mcp: McpServerConfig.optional(),
    retention_days: Count.max(36_500).optional(),
    layers: z.record(z.string().regex(/^.{1,80}$/, 'expected a name of one short line'), LayerConfig).default({}),
    dreams: DreamsConfig.prefault({}),
    embeddings: EmbeddingsConfig.optional(),
  })
  .refine((memory) => !(memory.model && memory.agent), 'expected `model` or `agent`, not both')
  .refine((memory) => memory.provider !== 'mcp' || memory.mcp, 'expected a table [memory.mcp] for the provider "mcp"')
export type MemoryConfig = z.infer<typeof MemoryConfig>

/** In a running daemon this object and its fixed tables change as the file is edited. Read a setting when it is used. */
export const Config = z.strictObject({
  default_agent: z.string().optional(),
  /** After a usage limit, for a chat that does not say: who carries on, and whether to go on when the limit ends. */
  fallback_agents: z.array(z.string().min(1)).default([]),
  resume_at_reset: z.boolean().default(false),
  /** Node would take an empty one for every interface. */
  host: z.string().regex(/\S/, 'expected an address such as "127.0.0.1"').default('127.0.0.1'),
  port: z.number().int().min(0).max(65_535).default(4747),
  public_url: HttpUrl.optional(),
  log_level: z.enum(['debug', 'info', 'warn', 'error']).default('info'),
  sandbox: Sandbox.default('auto'),
  container: z
    .strictObject({
      engine: z.string().min(1).optional(),
      image: z
        .string()
        .regex(/^\w\S*$/, 'expected the name of an image, such as "node:22"')
        .optional(),
      network: z.boolean().default(false),
      memory_mb: z.number().int().min(0).default(4096),
      cpus: z.number().min(0).default(4),
      processes: z.number().int().min(0).default(2048),
    })
    .prefault({}),
  turns: z
    .strictObject({
      max_parallel: Count.default(20),
      handoff_tokens: z.number().int().min(200).default(8000),
      unattended_timeout: Duration.prefault('5m'),
      drain_timeout: Duration.prefault('5s'),
    })
    .prefault({}),
  compaction: z
    .strictObject({ threshold: z.number().min(0.1).max(0.95).default(0.75), keep_messages: Count.default(20) })
    .prefault({}),
  pool: z
    .strictObject({
      idle_ttl: Duration.prefault('30m'),
      max_warm: Count.default(20),
      start_timeout: Duration.prefault('60s'),
      silence_timeout: Duration.prefault('15m'),
      health_interval: Duration.prefault('10s'),
    })
    .prefault({}),
  worktrees: z
    .strictObject({
      location: z.string().min(1).optional(),
      max_scratch: Count.default(4),
      max_live: Count.default(50),
      max_spares: z.number().int().min(0).default(4),
      max_spare_mb: Count.default(10_000),
      setup_timeout: Duration.prefault('15m'),
    })
    .prefault({}),
  flows: z.strictObject({ max_parallel_steps: Count.default(4), step_timeout: Duration.prefault('20m') }).prefault({}),
  memory: MemoryConfig.prefault({}),
  wakes: z
    .strictObject({
      enabled: z.boolean().default(true),
      min_interval: Duration.prefault('5m'),
      max_interval: Duration.prefault('12h'),
      cooldown: Duration.prefault('1m'),
      max_per_hour: Count.default(12),
      dormant_after: Duration.prefault('1d'),
    })
    .refine((wakes) => wakes.min_interval <= wakes.max_interval, 'expected min_interval to be at most max_interval')
    .prefault({}),
  webhooks: z
    .record(z.string().regex(/^[\w-]+$/, 'expected a name of letters, digits, _ and -'), WebhookConfig)
    .default({}),
  hosts: z.strictObject({ run_locally: z.boolean().default(true) }).prefault({}),
  hooks: HookList.default([]),
  skills: SkillsConfig.prefault({}),
  reviews: z.strictObject({ timeout: Duration.prefault('15m'), check_timeout: Duration.prefault('10m') }).prefault({}),
  subagents: z
    .strictObject({
      max_depth: z.number().int().min(0).default(2),
      max_per_turn: Count.default(8),
      timeout: Duration.prefault('20m'),
      wait: Duration.prefault('45s'),
    })
    .prefault({}),
  /** The most turns at once, across all agents that name the limit. */
  limits: z.record(z.string(), Count).default({}),
  agents: z.record(z.string(), AgentConfig).default({}),
  providers: z.record(z.string().regex(/^[^/]+$/, 'expected a name with no slash'), ProviderConfig).default({}),
  forges: z.record(z.string(), ForgeConfig).default({}),
  channels: z
    .record(z.string().regex(/^[\w-]{1,64}$/, 'expected a name of letters, digits, _ and -'), ChannelConfig)
    .default({}),
  /** The agent `auto`. Without a `model` it chooses by rule. */
  manager: z.strictObject({ model: z.string().min(1).optional(), timeout: Duration.prefault('1s') }).prefault({}),
  mcp_servers: z.record(z.string(), McpServerConfig).default({}),
  projects: z.record(z.string(), ProjectSettings).default({}),
})
export type Config = z.infer<typeof Config>

/** What is worked out from settings, made again only when one of the `inputs` has been replaced by an edit. */
export function derived<Value>(inputs: () => unknown[], make: () => Value): () => Value {
  let last: { inputs: unknown[]; value: Value } | null = null
  return () => {
    const now = inputs()
    if (!last?.inputs.every((input, at) => input === now[at])) last = { inputs: now, value: make() }
    return (last as { value: Value }).value
  }
}
