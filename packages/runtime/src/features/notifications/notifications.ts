import {
  type NotificationText,
  numberCursor,
  OWNER_ID,
  type Page,
  type PageQuery,
  type SentNotification,
  shorten,
} from '@tenuto/contracts'
import { redactSecrets, redactTitle } from '@tenuto/memory'
import type { Statement } from '../../base/ensure.ts'
import { newId } from '../../base/ids.ts'
import { pageFrom } from '../../base/pages.ts'
import { storable } from '../../base/storable.ts'
import { isWithin, type Within } from '../../store/access/subjects.ts'
import type { SpentBudget } from '../budgets/spending.ts'
import type { Kernel } from '../feature.ts'
import { nameIn } from './destinations.ts'
import type { Webhooks } from './webhooks.ts'

const TITLE_LENGTH = 150
export const BODY_LENGTH = 900

declare module '../../store/events.ts' {
  interface EventData {
    'notification.raised': { id: string; toBrowser: boolean }
  }
}

export interface NewNotification extends NotificationText {
  /** Names what happened. A second notification with the same key is dropped. */
  key: string
  projectId: string
  /** Whose it is. By default, the user of its run, or of its chat's latest turn. */
  userId?: string
  /** The chat that its words come from, where `path` leads elsewhere. */
  chatId?: string | null
  /** False for a turn that the user sent. */
  unattended?: boolean
  /** For what the browser has from its chats and runs already, and so is kept only if a webhook or a channel wants it. */
  onlyWebhooks?: boolean
}

interface Dependencies extends Pick<Kernel, 'sql' | 'events' | 'access'> {
  webhooks: Webhooks
}

type Row = Omit<SentNotification, 'created_at'> & { place: number; created_at: Date }

export class Notifications {
  #isWantedElsewhere = (): boolean => false

  constructor(private readonly deps: Dependencies) {}

  /** Whether anything but the browser takes notifications. */
  get isWanted(): boolean {
    return this.deps.webhooks.hasAny || this.#isWantedElsewhere()
  }

  /** For a feature that passes them on, from the event `notification.raised`. */
  keepWhile(isWanted: () => boolean): void {
    this.#isWantedElsewhere = isWanted
  }

  /** Resolves once it is stored together with its deliveries. */
  async raise(given: NewNotification): Promise<void> {
    const { sql, events, webhooks, access } = this.deps
    const { key, projectId, event, path } = given
    const [chatId, runId] = [given.chatId ?? idIn(path, 'chats'), idIn(path, 'runs')]
    const user = access.actorOf(given.userId ?? (await this.#userOf(chatId, runId)))
    if (!user || !access.sees(user, projectId)) return
    const names = webhooks.wanting(user.id, event, given.unattended)
    if (given.onlyWebhooks && names.length === 0 && !this.#isWantedElsewhere()) return
    const id = newId()
    const title = shorten(redactTitle(given.title).replace(/\s+/g, ' '), TITLE_LENGTH)
    const body = storable(shorten(redactSecrets(given.body).trim(), BODY_LENGTH))
    const statements = (): Statement[] => [
      sql`insert into notifications (id, key, project_id, chat_id, run_id, event, title, body, path, user_id)
        values (${id}, ${user.id === OWNER_ID ? key : `${user.id}:${key}`}, ${projectId}, ${chatId}, ${runId}, ${event},
          ${title}, ${body}, ${path}, ${user.id})
        on conflict (key) do nothing`,
      sql`insert into deliveries (notification_id, webhook) select id, unnest(${names}::text[]) from notifications where id = ${id}`,
      sql`delete from notifications where created_at < now() - interval '30 days'`,
    ]
    const data = { id, toBrowser: !given.onlyWebhooks }
    await events.commit({ project_id: projectId }, { statements, announce: [{ type: 'notification.raised', data }] })
  }

  /** For what only an admin can answer. */
  async raiseForAdmins(given: NewNotification): Promise<void> {
    for (const { id, role } of this.deps.access.roster.users.values())
      if (role === 'admin') await this.raise({ ...given, userId: id })
  }

  /** Once for each budget that is used up, however much work it stops. */
  tellOfBudget({
    message,
    ...about
  }: SpentBudget & Pick<NewNotification, 'projectId' | 'userId' | 'path'>): Promise<void> {
    return this.raise({ ...about, event: 'budget', body: message })
  }

  async list({
    limit,
    cursor,
    projects,
    userId = OWNER_ID,
  }: PageQuery & Within & { userId?: string }): Promise<Page<SentNotification>> {
    const rows = await this.deps.sql<Row[]>`
      select id, place, project_id, event, title, body, path, created_at, read_at is not null as read,
        (select coalesce(json_agg(delivery order by webhook), '[]') from (
          select webhook, status, attempts, error from deliveries
          where notification_id = id) as delivery) as deliveries
      from notifications where user_id = ${userId} and place < coalesce(${numberCursor(cursor)}, place + 1)
        and ${isWithin(this.deps.sql, { projects })}
      order by place desc limit ${limit + 1}`
    const toItem = ({ place: _, ...row }: Row): SentNotification => ({
      ...row,
      created_at: row.created_at.toISOString(),
      deliveries: row.deliveries.map((delivery) => ({ ...delivery, webhook: nameIn(delivery.webhook) })),
    })
    return pageFrom(rows, limit, toItem, ({ place }) => place)
  }

  async markRead(userId: string, ids: string[] | undefined): Promise<void> {
    await this.deps.sql`update notifications set read_at = now()
      where user_id = ${userId} and read_at is null and (${!ids}::boolean or id = any(${ids ?? []}::text[]))`
  }

  async #userOf(chatId: string | null, runId: string | null): Promise<string> {
    const [{ id }] = await this.deps.sql<[{ id: string | null }]>`select coalesce(
      (select actor->>'id' from flow_runs where id = ${runId}),
      (select actor->>'id' from tasks where chat_id = ${chatId} and kind <> 'command' and started_at is not null
        order by position desc limit 1)) as id`
    return id ?? OWNER_ID
  }
}

function idIn(path: string, kind: 'chats' | 'runs'): string | null {
  const [, section, id = null] = path.split('/')
  return section === kind ? id : null
}
