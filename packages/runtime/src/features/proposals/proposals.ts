import {
  type Notice,
  numberCursor,
  type Page,
  type Proposal,
  type RouteInput,
  type Routes,
  TenutoError,
} from '@tenuto/contracts'
import type { Statement } from '../../base/ensure.ts'
import { found, newId } from '../../base/ids.ts'
import { KeyedQueue } from '../../base/keyed-queue.ts'
import { pageFrom } from '../../base/pages.ts'
import { storable } from '../../base/storable.ts'
import type { Actor } from '../../store/actor.ts'
import { systemMessage, together } from '../../store/chat-log.ts'
import type { Kernel } from '../feature.ts'
import type { Notifications } from '../notifications/notifications.ts'

export const MOST_PENDING = 10
/** Characters that show as nothing, or that reorder what is shown. */
const HIDDEN = /(?![\n\t])[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/gu

export interface NewProposal<Data> extends Pick<Proposal, 'agent' | 'title' | 'reason' | 'preview'> {
  projectId: string
  chatId: string | null
  /** JSON. It must settle all that `preview` shows, so pin whatever could change before the answer, such as a commit. */
  data: Data
}

/** Carries out an approved proposal. If it throws, the proposal stays pending. After a crash it may be run again. */
type Approve<Data> = (data: Data, approval: { projectId: string; actor: Actor }) => Promise<unknown>

interface Dependencies extends Pick<Kernel, 'sql' | 'log' | 'access'> {
  notifications: Notifications
}

type Row = Omit<Proposal, 'created_at'> & { place: number; data: unknown; created_at: Date }

export class Proposals {
  readonly #kinds = new Map<string, Approve<never>>()
  /** By project for new proposals, and by proposal for answers. */
  readonly #queue = new KeyedQueue()

  constructor(private readonly deps: Dependencies) {}

  /** Gives the function that makes a proposal of this kind. One that is pending already is not made again. */
  define<Data>(kind: string, approve: Approve<Data>): (proposal: NewProposal<Data>) => Promise<Proposal> {
    this.#kinds.set(kind, approve)
    return (proposal) => this.#queue.run(proposal.projectId, () => this.#propose(kind, storable(proposal)))
  }

  /** `projectIds` are those that the caller sees; null for all. */
  async list(query: RouteInput<Routes['listProposals']>, projectIds: string[] | null): Promise<Page<Proposal>> {
    const rows = await this.deps.sql<Row[]>`
      select * from proposals
      where project_id = coalesce(${query.project_id ?? null}, project_id) and status = coalesce(${query.status ?? null}, status)
        and (${projectIds}::text[] is null or project_id = any(${projectIds}::text[]))
        and place < coalesce(${numberCursor(query.cursor)}, place + 1)
      order by place desc limit ${query.limit + 1}`
    return pageFrom(rows, query.limit, toProposal, ({ place }) => place)
  }

  /** Giving the answer that already stands is no error. */
  answer(id: string, approve: boolean, actor: Actor): Promise<Proposal> {
    return this.#queue.run(id, async () => {
      const row = await this.#load(id)
      const status = approve ? 'approved' : 'declined'
      if (row.status === status) return toProposal(row)
      if (row.status !== 'pending') {
        throw new TenutoError('already_answered', `${row.answered_by} has already ${row.status} this proposal.`)
      }
      if (approve) await this.#carryOut(row, actor)
      const update = (): Statement =>
        this.deps.sql`update proposals set status = ${status}, answered_by = ${actor.name} where id = ${id}`
      const text = `${actor.name} ${status} the proposal: ${row.title}.`
      await this.#commit(row.chat_id, update, { level: 'info', code: 'proposal_answered', text })
      await this.deps.access.audit(actor, `proposal.${status}`, { project_id: row.project_id, id, kind: row.kind })
      return toProposal({ ...row, status, answered_by: actor.name })
    })
  }

  async #propose(kind: string, given: NewProposal<unknown>): Promise<Proposal> {
    const { sql, notifications } = this.deps
    const { projectId, chatId, agent, reason } = given
    const data = JSON.stringify(given.data)
    const pending = await sql<Row[]>`select * from proposals where project_id = ${projectId} and status = 'pending'`
    const same = pending.find((row) => row.kind === kind && JSON.stringify(row.data) === data)
    if (same) return toProposal(same)
    if (pending.length >= MOST_PENDING) {
      throw new TenutoError('invalid_state', `${pending.length} proposals are waiting. Let the user answer them first.`)
    }
    const id = newId()
    const title = visible(given.title).replace(/\s+/g, ' ')
    const insert = (): Statement => sql`
      insert into proposals (id, project_id, chat_id, kind, agent, title, reason, preview, data)
      values (${id}, ${projectId}, ${chatId}, ${kind}, ${agent}, ${title}, ${reason}, ${visible(given.preview)},
        ${data}::text::json)`
    const heading = `${agent} proposes: ${title}`
    const body = 'An admin can answer in the inbox, or with `tenuto proposal`.'
    const notice = {
      level: 'warning',
      code: 'proposed',
      text: `${heading}. ${body}`,
      refs: { proposal_id: id },
    } as const
    await this.#commit(chatId, insert, notice)
    const about = { key: `proposal:${id}`, projectId, chatId, path: '/inbox' }
    await notifications.raiseForAdmins({ ...about, event: 'needs_you', title: heading, body })
    return toProposal(await this.#load(id))
  }

  async #carryOut({ kind, data, project_id }: Row, actor: Actor): Promise<void> {
    const approve = this.#kinds.get(kind)
    if (!approve) throw new TenutoError('invalid_state', `Tenuto cannot carry out a "${kind}" proposal. Decline it.`)
    await approve(data as never, { projectId: project_id, actor })
  }

  async #commit(chatId: string | null, statement: () => Statement, notice: Notice): Promise<void> {
    if (chatId === null) await statement()
    else await this.deps.log.write(chatId, together({ statements: () => [statement()] }, systemMessage(chatId, notice)))
  }

  async #load(id: string): Promise<Row> {
    return found(await this.deps.sql<Row[]>`select * from proposals where id = ${id}`, 'proposal', id)
  }
}

/** For what a person is to approve. */
export function visible(text: string): string {
  return text.replace(HIDDEN, (character) => `\\u{${character.codePointAt(0)?.toString(16)}}`)
}

function toProposal({ place: _, data: __, created_at, ...row }: Row): Proposal {
  return { ...row, created_at: created_at.toISOString() }
}
