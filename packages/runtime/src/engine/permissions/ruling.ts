import type { AgentProfile } from '@tenuto/agents'
import type { PermissionAsk } from '@tenuto/contracts'
import { storable } from '../../base/storable.ts'
import { loadChat } from '../../store/chat-row.ts'
import type { Core } from '../../store/core.ts'
import type { Turn } from '../agent-turn.ts'
import type { TaskKinds } from '../feature-hooks.ts'
import { type Grant, type GrantScope, readGrants } from './grants.ts'
import { decide, narrowest, type Rules, subjectOf, type Verdict } from './rules.ts'
import { judgeCommand } from './shell/judge.ts'

export interface RulingDependencies extends Pick<Core, 'sql' | 'settings'> {
  taskKinds: TaskKinds
}

/** What an agent's definition file asks for. */
export type Defined = Pick<AgentProfile, 'permissions' | 'asksForCommands'> | null

/** All that the user has said which bears on a request. */
export interface Policy extends Omit<Rules, 'cwd' | 'folder'> {
  readsFreely: boolean
  allowedCommands: string[]
  grants: Grant[]
}

export interface Ruling {
  verdict: Verdict
  /** What "always allow" would grant in place of the exact command. */
  prefixes?: string[]
}

/** A sub-agent's grants are those of the user's chat. */
export function scopeOfGrants({ project, chat }: Turn): GrantScope {
  return { projectId: project.id, chatId: chat.owner_id ?? chat.id }
}

/** Reads the chat again, so that a change of its permissions holds at once. */
export async function readPolicy(
  deps: RulingDependencies,
  turn: Turn,
  kind: string,
  profile: Defined,
): Promise<Policy> {
  const { sql, settings, taskKinds } = deps
  const { task, project } = turn
  const { permissions: ofChat, hidden, owner_id } = await loadChat(sql, task.chat_id)
  const defined = profile?.permissions
  // A chat that asks for everything is the user's last word.
  const own = ofChat === 'ask' || !defined || defined === 'read_only' ? ofChat : defined
  const isChild = taskKinds[task.kind]?.asksOwner && owner_id !== null
  const permissions = isChild ? narrowest(own, ofChat, (await loadChat(sql, owner_id)).permissions) : own
  return {
    access: task.access,
    permissions,
    alone: hidden && !isChild,
    readsFreely: permissions !== 'ask' && !profile?.asksForCommands,
    allowedCommands: settings.read(project).allowed_commands ?? [],
    grants: [...(await readGrants(sql, scopeOfGrants(turn), kind))],
  }
}

export async function rule(request: PermissionAsk, policy: Policy, cwd: string, folder?: string): Promise<Ruling> {
  const verdict = decide(request, { ...policy, cwd, folder })
  if (verdict !== 'ask' || request.questions || request.each_time) return { verdict }
  const subjects = (isPrefix: boolean): string[] =>
    policy.grants.flatMap(({ subject, is_prefix }) => (is_prefix === isPrefix ? subject : []))
  const granted = { exact: subjects(false), prefixes: subjects(true) }
  if (granted.exact.includes(storable(subjectOf(request, cwd, folder)))) return { verdict: 'allow' }
  if (request.kind !== 'execute' || !request.command) return { verdict }
  const judged = await judgeCommand(request, { ...policy, granted, cwd, folder })
  return judged.isAllowed ? { verdict: 'allow' } : { verdict, prefixes: judged.prefixes }
}
