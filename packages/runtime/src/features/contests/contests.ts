import { type Contest, MANUAL, type NewContest, TenutoError } from '@tenuto/contracts'
import { found, newId } from '../../base/ids.ts'
import type { Reconciler } from '../../base/reconciler.ts'
import { titleFrom } from '../../engine/tasks.ts'
import type { Actor } from '../../store/actor.ts'
import { type ChatWrite, systemMessage, together } from '../../store/chat-log.ts'
import { loadChat } from '../../store/chat-row.ts'
import type { Kernel, Registry } from '../feature.ts'
import { type Dependencies as ComparisonDependencies, readContest } from './comparison.ts'

type Dependencies = ComparisonDependencies & Pick<Kernel, 'log' | 'host' | 'pool' | 'chats'>

/** Each entry is an ordinary turn in an ordinary fork, so the one that is kept simply goes on as a chat. */
export class Contests {
  /** Its rows are the entries that are yet to be archived, by their chats. */
  readonly #reconciler: Reconciler

  constructor(
    private readonly deps: Dependencies,
    register: Registry,
  ) {
    this.#reconciler = register.reconciler({
      name: "a contest's entry",
      open: () => deps.sql`select chat_id as id from contest_entries where dropped`,
      advance: (chatId) => this.#advance(chatId),
    })
    // A pass is counted on disk, which an ordinary turn should not pay for.
    register.onTaskTerminal(async ({ chat_id }) => {
      const entries = await deps.sql`select from contest_entries where chat_id = ${chat_id} and dropped`
      if (entries.length > 0) this.#reconciler.wake(chat_id)
    })
  }

  get(id: string): Promise<Contest> {
    return readContest(this.deps, id)
  }

  /** Every agent is checked first. An entry that is refused after all takes its fork with it. */
  async launch(chatId: string, request: NewContest, actor: Actor): Promise<Contest> {
    const { sql, pool, log } = this.deps
    const chat = await loadChat(sql, chatId)
    if (chat.hidden) throw new TenutoError('invalid_state', 'Start a contest from one of your own chats.')
    for (const entrant of request.entrants)
      await pool.choose({ ...entrant, access: chat.access, projectId: chat.project_id })
    const id = newId()
    await sql`insert into contests (id, project_id, chat_id, text) values (${id}, ${chat.project_id}, ${chatId}, '')`
    try {
      for (const [place, entrant] of request.entrants.entries())
        await this.#enter({ id, chatId, place, actor }, request, entrant)
    } finally {
      await sql`delete from contests where id = ${id} and not exists (select from contest_entries where contest_id = ${id})`
    }
    const contest = await this.get(id)
    const title = titleFrom(contest.text)
    const text = `Sent to ${request.entrants.length} agents, each in a fork: ${title}`
    const notice = systemMessage(chatId, { level: 'info', code: 'contest_started', text, refs: { contest_id: id } })
    const named: ChatWrite = {
      statements: (sql) => [sql`update chats set title = ${title} where id = ${chatId} and title = ''`],
    }
    await log.write(chatId, together(notice, named))
    return contest
  }

  /** The others are archived, so none is lost, and another can be kept in its place later. */
  async keep(
    id: string,
    chatId: string,
    { force, revision }: { force?: boolean; revision?: string },
  ): Promise<Contest> {
    const { sql, chats } = this.deps
    const { entries } = await this.get(id)
    const kept = found(
      entries.filter((entry) => entry.chat_id === chatId),
      'entry in this contest',
      chatId,
    )
    if (revision !== undefined && revision !== kept.revision) {
      throw new TenutoError('stale_revision', "That entry's files have changed since you compared them. Look again.")
    }
    if (!force) await refuseIfInUse(this.deps, id, chatId)
    await sql.batch([
      sql`update contests set kept_chat_id = ${chatId} where id = ${id}`,
      sql`update contest_entries set dropped = chat_id <> ${chatId} where contest_id = ${id}`,
    ])
    await chats.unarchive(chatId)
    for (const { chat_id } of entries.filter((entry) => entry.chat_id !== chatId)) {
      this.#reconciler.interrupt(chat_id)
    }
    return this.get(id)
  }

  async #enter(
    { id, chatId, place, actor }: { id: string; chatId: string; place: number; actor: Actor },
    { text, unattended }: NewContest,
    { agent, model }: NewContest['entrants'][number],
  ): Promise<void> {
    const { changes, chats, tasks } = this.deps
    const fork = await changes.fork(chatId, { title: '' })
    // The prompt and the title are taken from the stored message, which a hook may have redacted.
    const entered: ChatWrite = {
      statements: (sql) => [
        sql`insert into contest_entries (chat_id, contest_id, place, task_id)
          select chat_id, ${id}, ${place}, id from tasks where chat_id = ${fork.id} order by position desc limit 1`,
        sql`update contests set text = messages.text from contest_entries join messages using (chat_id, task_id)
          where contests.id = ${id} and messages.chat_id = ${fork.id}`,
        sql`update chats set title = left(${model ?? agent} || ': ' || title, 200) where id = ${fork.id}`,
      ],
    }
    try {
      await tasks.send(fork.id, { text, agent, model, unattended }, actor, { alongside: entered })
    } catch (error) {
      await chats.delete(fork.id, true)
      throw error
    }
  }

  async #advance(chatId: string): Promise<null> {
    const dropped = await this.deps.sql`select from contest_entries where chat_id = ${chatId} and dropped`
    if (dropped.length > 0) await this.#putAway(chatId)
    return null
  }

  /** While a turn is still stopping, the archive is refused, and that turn's end brings this back here. */
  async #putAway(chatId: string): Promise<void> {
    const { sql, host, chats } = this.deps
    const open = await sql<{ id: string }[]>`
      select id from tasks where chat_id = ${chatId} and state in ('pending', 'running') order by position desc`
    for (const { id } of open) await host.cancel(id)
    await chats.archive(chatId, true)
    await sql`update contest_entries set dropped = false where chat_id = ${chatId}`
  }
}

interface Other {
  id: string
  title: string
  /** Where the contest's own turn left its files. */
  checkpoint: string | null
  used: boolean
}

/** Throws `chat_in_use` if keeping `keptId` would put away a chat in which more than the contest's turn has happened. */
async function refuseIfInUse(deps: Dependencies, contestId: string, keptId: string): Promise<void> {
  const others = await deps.sql<Other[]>`
    select chats.id, title, own.checkpoint,
      exists (select from tasks where chat_id = chats.id and position > own.position and origin <> 'checks'
        and not exists (select from reviews where reviews.chat_id = chats.id and continuation_task_id = tasks.id))
      or exists (select from comments where chat_id = chats.id) or exists (select from applies where chat_id = chats.id)
      or exists (select from discards where chat_id = chats.id) as used
    from contest_entries as entry join chats on chats.id = entry.chat_id join tasks as own on own.id = entry.task_id
    where contest_id = ${contestId} and chats.id <> ${keptId} and archived_at is null order by place`
  const inUse: Other[] = []
  for (const other of others) if (other.used || (await hasHandEdits(deps, other))) inUse.push(other)
  if (inUse.length === 0) return
  const names = inUse.map(({ title }) => `"${title}"`).join(', ')
  throw new TenutoError('chat_in_use', `Keeping this entry stops and archives ${names}, where you have been working.`, {
    details: { chat_ids: inUse.map(({ id }) => id) },
  })
}

async function hasHandEdits({ stages }: Dependencies, { id, checkpoint }: Other): Promise<boolean> {
  if (checkpoint === null) return false
  const { stage } = await stages.readFresh(id)
  if (!stage || stage.checkpoint === checkpoint) return false
  return stage.authors.some(([, authors]) => authors.includes(MANUAL))
}
