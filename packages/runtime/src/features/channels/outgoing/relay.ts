import { foldReply, type Part, TenutoError } from '@tenuto/contracts'
import type { Statement } from '../../../base/ensure.ts'
import type { Reconciler } from '../../../base/reconciler.ts'
import { isOutage } from '../../../base/retry.ts'
import type { Actor } from '../../../store/actor.ts'
import { readFrames } from '../../../store/frames.ts'
import type { Kernel, Registry } from '../../feature.ts'
import type { Bots } from '../bots/bots.ts'
import { loadConversation, readerOf } from '../store/conversations.ts'
import { about, closeAsks, type Item, type Target } from '../store/outbox.ts'
import { outcomeOf } from './asks.ts'
import { describeChanges, describeChecks } from './changes.ts'
import { fileItem } from './files.ts'
import type { Outbox } from './outbox.ts'
import { itemsOf, type Shown, settledRequests, type TranscriptEntry } from './replies.ts'

/** A running reply is looked at no more often than any platform would show it. */
const STREAM_EVERY_MS = 700
const AT_ONCE = 20

interface Dependencies extends Pick<Kernel, 'sql' | 'log' | 'access' | 'router'> {
  bots: Bots
  outbox: Outbox
}

type TranscriptEntryRow = TranscriptEntry & { settled_seq: number | null; started_seq: number | null }

/** A running reply as far as it has been read, so that each frame is read once. */
interface Following {
  taskId: string
  seq: number
  parts: Part[]
  timer?: NodeJS.Timeout
  unsubscribe(): void
}

interface Relayed {
  target: Target & { chatId: string }
  reader: Actor
  showsSteps: boolean
}

/** Puts what a conversation's chats say into its outbox, whoever wrote to them and on whichever host they run. */
export class Relay {
  readonly #reconciler: Reconciler
  readonly #following = new Map<string, Following>()

  constructor(
    private readonly deps: Dependencies,
    private readonly register: Registry,
  ) {
    const { sql, bots } = deps
    this.#reconciler = register.reconciler({
      name: "a conversation's chat",
      open: async () =>
        bots.areConfigured
          ? sql`select id from channel_chats join chats on id = chat_id where status in ('working', 'needs_you')
              or exists (select from messages where chat_id = chats.id and settled_seq > relayed_seq)`
          : [],
      advance: (id) => this.#relay(id),
    })
  }

  listen(): void {
    const { register } = this
    register.on('chat.updated', ({ id, conversation_id }) => conversation_id && this.wake(id))
    register.on('chat.deleted', ({ id }) => this.#unfollow(id))
    register.lifecycle({
      stop: async () => {
        for (const id of this.#following.keys()) this.#unfollow(id)
      },
    })
  }

  wake(chatId: string): void {
    if (this.deps.bots.areConfigured) this.#reconciler.wake(chatId)
  }

  async #relay(chatId: string): Promise<number | null> {
    const { sql, access, bots } = this.deps
    const [link] = await sql<{ conversation_id: string; project_id: string; relayed_seq: number }[]>`
      select link.conversation_id, project_id, relayed_seq from channel_chats as link join chats on id = chat_id where id = ${chatId}`
    if (!link) return this.#unfollow(chatId)
    const conversation = await loadConversation(sql, link.conversation_id)
    const reader = readerOf(access, conversation, link.project_id)
    if (!reader) {
      await sql`update channel_chats set relayed_seq = last_seq from chats where id = chat_id and id = ${chatId}`
      return this.#unfollow(chatId)
    }
    const target = { conversationId: conversation.id, projectId: link.project_id, chatId }
    const relayed = { target, reader, showsSteps: bots.withId(conversation.channel_id)?.canEdit ?? false }
    const entries = await this.#readEntries(chatId, link.relayed_seq)
    if (!entries.some(({ state }) => state === 'running')) this.#unfollow(chatId)
    for (const each of entries) await this.#pass(relayed, each)
    return entries.length === AT_ONCE ? 0 : null
  }

  /** What has been settled since `seq`, and then the reply that is running. */
  #readEntries(chatId: string, seq: number): Promise<TranscriptEntryRow[]> {
    return this.deps.sql<TranscriptEntryRow[]>`
      select messages.id, task_id, agent, state, error, parts, settled_seq, started_seq,
        coalesce(jsonb_array_length(changed_paths), 0) as changed_files
      from messages left join tasks on tasks.id = task_id
      where messages.id in (
        select id from messages where chat_id = ${chatId} and settled_seq > ${seq}::bigint and role <> 'user'
        union all select messages.id from tasks join messages on task_id = tasks.id and role = 'assistant'
        where tasks.chat_id = ${chatId} and state = 'running')
      order by settled_seq nulls last, messages.position limit ${AT_ONCE}`
  }

  async #pass(relayed: Relayed, stored: TranscriptEntryRow): Promise<void> {
    const { sql, outbox } = this.deps
    const { target } = relayed
    const isRunning = stored.state === 'running'
    const entry = isRunning ? { ...stored, parts: await this.#readRunning(target.chatId, stored) } : stored
    const settled = settledRequests(entry).map((part) => closeAsks(sql, about(sql, part.request_id), outcomeOf(part)))
    const items = await this.#withFiles(relayed, itemsOf(entry, relayed))
    if (isRunning) return outbox.add(target, items, settled)
    const cursor: Statement[] = [
      sql`update channel_chats set relayed_seq = greatest(relayed_seq, ${stored.settled_seq}::bigint) where chat_id = ${target.chatId}`,
      // A turn that failed may have lost words that had been shown.
      sql`update channel_outbox set is_streaming = false, version = version + 1
        where chat_id = ${target.chatId} and is_streaming and strpos(key, ${entry.id}) > 0
          and key <> all(${items.map(({ key }) => key)}::text[])`,
    ]
    await outbox.add(target, [...items, ...(await this.#changesAfter(relayed, entry))], [...settled, ...cursor])
  }

  async #withFiles({ target, reader }: Relayed, shown: Shown[]): Promise<Item[]> {
    const { sql, router } = this.deps
    const items: Item[] = []
    for (const each of shown) {
      if ('text' in each) {
        items.push(each)
        continue
      }
      const { key } = each
      const had =
        await sql`select from channel_outbox where conversation_id = ${target.conversationId} and key = ${key}`
      if (had.length > 0) continue
      const download =
        'attachmentId' in each
          ? router.call('getAttachment', { id: each.attachmentId }, reader)
          : router.call('downloadArtifact', { id: each.artifactId }, reader)
      items.push(await download.then((file) => fileItem(key, 'file', file)).catch(errorAsItem(key)))
    }
    return items
  }

  async #changesAfter({ target, reader }: Relayed, { id, changed_files }: TranscriptEntry): Promise<Item[]> {
    if (changed_files === 0) return []
    const { router } = this.deps
    const key = `changes ${id}`
    const describe = async (): Promise<Item[]> => {
      const { files } = await router.call('getChanges', { id: target.chatId }, reader)
      const checks = await router.call('getChecks', { id: target.chatId }, reader)
      // Their result follows in a message of its own.
      const lines = [describeChanges(files), checks.status === 'running' && describeChecks({ ...checks, items: [] })]
      const text = [...lines, '/diff shows them, /apply merges them, /discard drops them.'].filter(Boolean).join('\n')
      return files.length > 0 ? [{ key, text }] : []
    }
    return describe().catch((error: unknown) => [errorAsItem(key)(error)])
  }

  async #readRunning(chatId: string, { task_id, started_seq }: TranscriptEntryRow): Promise<Part[]> {
    const known = this.#following.get(chatId)
    const following = known?.taskId === task_id ? known : this.#follow(chatId, task_id ?? '', started_seq ?? 0)
    for (;;) {
      const { frames, lastSeq } = await readFrames(this.deps.sql, chatId, following.seq)
      following.parts = frames.filter((frame) => frame.task_id === task_id).reduce(foldReply, following.parts)
      following.seq = frames.at(-1)?.seq ?? lastSeq
      if (following.seq >= lastSeq) return following.parts
    }
  }

  #follow(chatId: string, taskId: string, seq: number): Following {
    this.#unfollow(chatId)
    const lookSoon = (): void => {
      following.timer ??= setTimeout(() => {
        following.timer = undefined
        this.wake(chatId)
      }, STREAM_EVERY_MS)
    }
    const following: Following = {
      taskId,
      seq,
      parts: [],
      unsubscribe: this.deps.log.frames.subscribe(chatId, lookSoon),
    }
    this.#following.set(chatId, following)
    return following
  }

  #unfollow(chatId: string): null {
    const following = this.#following.get(chatId)
    clearTimeout(following?.timer)
    following?.unsubscribe()
    this.#following.delete(chatId)
    return null
  }
}

/** What cannot be read is said in its place, and does not hold up the rest. */
function errorAsItem(key: string): (error: unknown) => Item {
  return (error) => {
    if (isOutage(error) || !(error instanceof TenutoError)) throw error
    return { key, text: `[${error.message}]` }
  }
}
