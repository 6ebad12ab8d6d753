import {
  type Channel,
  type ChannelAccount,
  type Conversation,
  type ConversationPatch,
  type channelRoutes,
  done,
  TenutoError,
} from '@tenuto/contracts'
import type { Statement } from '../../../base/ensure.ts'
import { found } from '../../../base/ids.ts'
import { slicePage } from '../../../base/pages.ts'
import type { Handlers } from '../../../services/handlers.ts'
import type { Actor } from '../../../store/actor.ts'
import { loadProject } from '../../../store/project-row.ts'
import type { Kernel } from '../../feature.ts'
import type { Bots } from '../bots/bots.ts'
import { issueCode } from '../store/accounts.ts'
import {
  type AccountRow,
  bind,
  type ConversationRow,
  loadConversation,
  readConversations,
} from '../store/conversations.ts'
import type { Instructions } from './instructions.ts'

interface Dependencies extends Pick<Kernel, 'sql' | 'config' | 'access' | 'now'> {
  bots: Bots
  instructions: Instructions
}

export function channelHandlers(deps: Dependencies): Handlers<typeof channelRoutes> {
  const { sql, access, instructions } = deps
  return {
    listChannels: async (query, { actor }) => slicePage(await listChannels(deps, actor), query),
    createPairing: async ({ project_id }, { actor }) => {
      if (actor.limited_to || actor.origin !== 'person')
        throw new TenutoError('forbidden', 'Only a person, with a token of their own, can pair an account.')
      return issueCode(sql, actor, (await loadProject(sql, project_id)).id, deps.now())
    },
    listChannelAccounts: async (query, { actor }) => slicePage(await listAccounts(deps, actor), query),
    unpairChannelAccount: async ({ id }, { actor }) => {
      const own = (await listAccounts(deps, actor)).filter((account) => account.id === id)
      const { channel, name } = found(own, 'paired account', id)
      await sql`delete from channel_accounts where id = ${id}`
      await access.audit(actor, 'channel.unpaired', { channel, account: name })
      return done
    },
    listConversations: async (query, { actor }) => {
      const all = await readConversations(sql, sql`true`)
      return slicePage(all.filter((row) => sees(deps, actor, row)).map(toConversation), query)
    },
    updateConversation: async ({ id, ...patch }, { actor }) => {
      await update(deps, await loadForChange(deps, actor, id), patch, actor)
      return toConversation(await loadConversation(sql, id))
    },
    getConversationInstructions: async ({ id }, { actor }) =>
      instructions.read((await loadForReading(deps, actor, id)).id),
    saveConversationInstructions: async ({ id, ...file }, { actor }) => {
      const conversation = await loadForChange(deps, actor, id)
      await access.check(actor, 'write any')
      return instructions.save(conversation.id, file)
    },
  }
}

async function listChannels({ sql, config, bots }: Dependencies, { role }: Actor): Promise<Channel[]> {
  const unsent = await sql<{ channel_id: string; count: number }[]>`
    select channel_id, count(*) from channel_outbox join channel_conversations on channel_conversations.id = conversation_id
    where sent_version < version and not is_streaming group by channel_id`
  return Object.entries(config.channels).map(([name, { platform }]) => {
    const bot = bots.named(name)
    const { state = 'connecting', bot: botName = null, last_error = null, sign_in_url = null } = bot?.status ?? {}
    const forAdmins = role === 'admin' ? { last_error, sign_in_url } : { last_error: null, sign_in_url: null }
    const waiting = unsent.find(({ channel_id }) => channel_id === bot?.id)?.count ?? 0
    return { name, platform, state, bot: botName, ...forAdmins, unsent: waiting }
  })
}

/** A pairing ends with its user, and with the token that made its code. */
async function listAccounts({ sql, access }: Dependencies, viewer: Actor): Promise<ChannelAccount[]> {
  const rows = await sql<(AccountRow & { channel: string; created_at: Date })[]>`
    select account.*, channels.name as channel from channel_accounts as account join channels on channels.id = channel_id
    order by created_at, account.id`
  return rows.flatMap(({ id, channel, name, actor, created_at }) => {
    const user = access.current(actor)
    if (!user || (viewer.role !== 'admin' && user.id !== viewer.id)) return []
    return { id, channel, name, user: { id: user.id, name: user.name }, created_at: created_at.toISOString() }
  })
}

function sees({ access }: Dependencies, actor: Actor, row: ConversationRow): boolean {
  if (actor.role === 'admin') return true
  return row.is_group && row.project_id ? access.sees(actor, row.project_id) : row.actor?.id === actor.id
}

async function loadForReading(deps: Dependencies, actor: Actor, id: string): Promise<ConversationRow> {
  const rows = await readConversations(deps.sql, deps.sql`conversation.id = ${id}`)
  return found(
    rows.filter((row) => sees(deps, actor, row)),
    'conversation',
    id,
  )
}

/** A direct message is its user's own. A group takes the right to change its project. */
async function loadForChange(deps: Dependencies, actor: Actor, id: string): Promise<ConversationRow> {
  const row = await loadForReading(deps, actor, id)
  if (row.is_group) await deps.access.check(actor, 'write any')
  return row
}

async function update(deps: Dependencies, row: ConversationRow, patch: ConversationPatch, actor: Actor): Promise<void> {
  const { sql, access } = deps
  const { project_id = row.project_id, notify, schedule_ids, global_memory = row.global_memory } = patch
  const changesGlobalMemory = global_memory !== row.global_memory
  if (changesGlobalMemory) await access.check(actor, 'admin')
  if (patch.project_id) await access.check(actor, 'read project', { id: (await loadProject(sql, patch.project_id)).id })
  await sql.batch([
    ...bind(sql, row.id, row.account_id, project_id),
    ...(schedule_ids ? await giveSchedules(deps, { ...row, project_id }, schedule_ids, actor) : []),
    sql`update channel_conversations set global_memory = ${global_memory}::boolean,
      notify = ${[...new Set(notify ?? row.notify)]}::text[] where id = ${row.id}`,
  ])
  if (changesGlobalMemory)
    await access.audit(actor, 'channel.global_memory', { conversation_id: row.id, global_memory })
}

async function giveSchedules(
  { sql, access }: Dependencies,
  row: ConversationRow,
  ids: string[],
  actor: Actor,
): Promise<Statement[]> {
  for (const id of ids.filter((each) => !row.schedule_ids.includes(each))) {
    await access.check(actor, 'write schedule', { id })
    found(
      await sql`select from schedules where id = ${id} and project_id = ${row.project_id}`,
      'schedule of its project',
      id,
    )
  }
  return [
    sql`update channel_conversations set schedule_ids = array(select unnest(schedule_ids) except select unnest(${ids}::text[]))
      where schedule_ids && ${ids}::text[]`,
    sql`update channel_conversations set schedule_ids = ${ids}::text[] where id = ${row.id}`,
  ]
}

function toConversation(row: ConversationRow): Conversation {
  const { id, channel, title, project_id, chat_id, notify, schedule_ids, global_memory } = row
  const kind = row.thread ? 'thread' : row.is_group ? 'group' : 'direct'
  return { id, channel, kind, title, project_id, chat_id, notify, schedule_ids, global_memory }
}
