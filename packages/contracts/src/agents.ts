import { z } from 'zod'
import { Usage } from './parts.ts'
import { defineRoutes, Id, PageQuery, pageOf, Timestamp } from './route.ts'

export const Backend = z.enum(['acp', 'opencode', 'native'])
export type Backend = z.infer<typeof Backend>

export const Choice = z.object({ id: z.string(), name: z.string(), description: z.string().optional() })
export type Choice = z.infer<typeof Choice>

/** What an agent lets a user pick. An ACP agent tells it only once a session has started. */
export const AgentOffer = z.object({
  models: z.array(Choice),
  modes: z.array(Choice),
  /** The agent's own slash commands, without the slash. */
  commands: z.array(z.object({ name: z.string(), description: z.string() })),
  default_model: z.string().nullable(),
})
export type AgentOffer = z.infer<typeof AgentOffer>

/** What an agent definition may ask for: a chat's permissions, or that its turns only read. */
export const AgentPermissions = z.enum(['edits', 'ask', 'all', 'read_only'])

/** `missing` is not installed or not set up, `failing` does not start, and `untried` has not been started yet. */
export const AgentStatus = z.enum(['ready', 'missing', 'signed_out', 'failing', 'untried'])
export type AgentStatus = z.infer<typeof AgentStatus>

export const SignInMethod = Choice.extend({ needs_terminal: z.boolean() })
export type SignInMethod = z.infer<typeof SignInMethod>

export const AgentInfo = AgentOffer.extend({
  name: z.string(),
  backend: Backend,
  /** Whether it is installed and set up, so that a message to it is taken. */
  available: z.boolean(),
  status: AgentStatus,
  /** What is wrong, and what to do about it. */
  reason: z.string().nullable(),
  is_default: z.boolean(),
  /** A demo agent that follows a script; show it as scripted wherever it appears. */
  scripted: z.boolean(),
  /** Its preset was written from its docs, and has never been run. */
  untested: z.boolean(),
  /** Whether it runs under the guard. */
  guarded: z.boolean(),
  unguarded_reason: z.string().nullable(),
  /** What holds it besides its permissions. A sub-agent that lacks one of its parent's needs the user's leave. */
  restraints: z.array(z.string()),
  /** How a read-only task is held to it: by the OS, by the agent's proven tool rules alone, or not at all. */
  read_only: z.enum(['os', 'tools', 'unavailable']),
  version: z.string().nullable(),
  warning: z.string().nullable(),
  install: z.string().nullable(),
  sign_in: z.string().nullable(),
  sign_in_methods: z.array(SignInMethod),
  /** What a sign-in that is under way wants of the user. */
  signing_in: z.object({ message: z.string(), url: z.string().nullable() }).nullable(),
  warm_sessions: z.number(),
  /** Of the built-in agent. `unsandboxed` is the user's `sandbox = "none"`; with no working sandbox it is `refused`. */
  shell: z.enum(['sandboxed', 'unsandboxed', 'refused']).optional(),
  /** Of an agent that a Markdown file defines. */
  definition: z
    .object({
      file: z.string(),
      base: z.string(),
      description: z.string().optional(),
      permissions: AgentPermissions.optional(),
    })
    .optional(),
})
export type AgentInfo = z.infer<typeof AgentInfo>

export const SignIn = AgentInfo.extend({
  /** For a method that needs a terminal: what the client is to run in one, on the daemon's machine. */
  terminal: z
    .object({ command: z.string(), args: z.array(z.string()), env: z.record(z.string(), z.string()) })
    .nullable(),
})
export type SignIn = z.infer<typeof SignIn>

export function statusLabel({ status, backend, definition }: AgentInfo): string {
  if (status === 'missing') return backend === 'native' || definition ? 'not set up' : 'not installed'
  return { ready: 'ready', signed_out: 'signed out', failing: 'failing', untried: 'not tried yet' }[status]
}

/** Whether it is installed, and known not to work. */
export function isTroubled({ status }: AgentInfo): boolean {
  return status === 'signed_out' || status === 'failing'
}

/** What to tell a person before their first turn with an agent that nothing confines, or null. */
export function unguardedNotice({ name, guarded, unguarded_reason }: AgentInfo): string | null {
  return guarded ? null : `${name} runs unguarded, so it can write to your checkout. ${unguarded_reason ?? ''}`.trim()
}

/** The warning to show beside an agent that nothing confines, or null. */
export function guardWarning({ guarded, shell }: AgentInfo): string | null {
  if (shell === 'unsandboxed') return 'sandbox = "none"'
  return guarded ? null : 'unguarded'
}

export const AgentSessionStatus = z.enum(['idle', 'active', 'crashed', 'closed'])
export type AgentSessionStatus = z.infer<typeof AgentSessionStatus>

export const AgentSession = AgentOffer.extend({
  agent: z.string(),
  status: AgentSessionStatus,
  has_session: z.boolean(),
  last_active_at: Timestamp,
  /** Of its latest turn, for the context meter. */
  usage: Usage.nullable(),
})
export type AgentSession = z.infer<typeof AgentSession>

export const PermissionGrant = z.object({
  id: Id,
  /** Null when it holds for the whole project. */
  chat_id: Id.nullable(),
  kind: z.string(),
  subject: z.string(),
  created_at: Timestamp,
})
export type PermissionGrant = z.infer<typeof PermissionGrant>

/** With a project, the agents that its files define are included. */
const InProject = z.object({ project_id: Id.optional() })

export const agentRoutes = defineRoutes({
  listAgents: {
    method: 'GET',
    path: '/api/agents',
    needs: 'read project',
    summary: 'List the agents, and how to get those that are missing',
    input: PageQuery.extend(InProject.shape),
    output: pageOf(AgentInfo),
  },
  getAgent: {
    method: 'GET',
    path: '/api/agents/:name',
    needs: 'read project',
    summary: 'Read one agent, starting it briefly if its status or models are not known',
    input: InProject,
    output: AgentInfo,
  },
  signInAgent: {
    method: 'POST',
    path: '/api/agents/:name/sign-in',
    needs: 'admin',
    summary: 'Sign an agent in by one of its `sign_in_methods`; `signing_in` or `terminal` says what is left to do',
    input: z.object({ method_id: z.string().min(1).max(200) }),
    output: SignIn,
  },
  listAgentSessions: {
    method: 'GET',
    path: '/api/chats/:id/agent-sessions',
    needs: 'read chat',
    summary: "List a chat's agent sessions",
    input: PageQuery,
    output: pageOf(AgentSession),
  },
  listGrants: {
    method: 'GET',
    path: '/api/projects/:id/grants',
    needs: 'read project',
    summary: 'List what was always allowed in a project and its chats',
    input: PageQuery,
    output: pageOf(PermissionGrant),
  },
  revokeGrant: {
    method: 'DELETE',
    path: '/api/grants/:id',
    needs: 'write grant',
    summary: 'Ask again for something that was always allowed',
    output: PermissionGrant,
  },
})

/** Names of agents match in any letter case. */
export function isSameAgent(one: string | null | undefined, other: string | null | undefined): boolean {
  return one?.toLowerCase() === other?.toLowerCase()
}

/** Of two that differ only in letter case, the one that is spelled as `name` counts. */
export function findAgent<Agent extends { name: string }>(
  agents: Agent[],
  name: string | undefined,
): Agent | undefined {
  return agents.find((agent) => agent.name === name) ?? agents.find((agent) => isSameAgent(agent.name, name))
}

/** Stands among a file's agents when the user edited it in the worktree by hand. */
export const MANUAL = 'manual'
