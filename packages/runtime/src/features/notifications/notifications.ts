import { type NotificationText, type Page, type PageQuery, type SentNotification, shorten } from '@tenuto/contracts'
import { redactSecrets, redactTitle } from '@tenuto/memory'
import type { Statement } from '../../base/ensure.ts'
import { newId } from '../../base/ids.ts'
import { numberCursor, pageFrom } from '../../base/pages.ts'
import { storable } from '../../base/storable.ts'
import { isWithin, type Within } from '../../store/access/subjects.ts'
import type { SpentBudget } from '../budgets/spending.ts'
import type { Kernel } from '../feature.ts'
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
  /** The chat that its words come from, where `path` leads elsewhere. */
  chatId?: string | null
  /** False for a turn that the user sent. */
  unattended?: boolean
  /** For what the browser has from its chats and runs already, and so is kept only if a webhook or a channel wants it. */
  onlyWebhooks?: boolean
}

interface Dependencies extends Pick<Kernel, 'sql' | 'events'> {
  webhooks: Webhooks
}

type Row = Omit<SentNotification, 'created_at'> & { place: number; created_at: Date }

export class Notifications {
  #isWantedElsewhere = (): boolean => false

  constructor(private readonly deps: Dependencies) {}

  /** Whether anything but the browser takes notifications. */
  get isWanted(): boolean {
    return this.deps.webhooks.list().length > 0 || this.#isWantedElsewhere()
  }

  /** For a feature that passes them on, from the event `notification.raised`. */
  keepWhile(isWanted: () => boolean): void {
    this.#isWantedElsewhere = isWanted
  }

  /** Resolves once it is stored together with its deliveries. */
  async raise(given: NewNotification): Promise<void> {
    const { sql, events, webhooks } = this.deps
    const { key, projectId, event, path } = given
    const names = webhooks.wanting(event, given.unattended)
    if (given.onlyWebhooks && names.length === 0 && !this.#isWantedElsewhere()) return
    const id = newId()
    const title = shorten(redactTitle(given.title).replace(/\s+/g, ' '), TITLE_LENGTH)
    const body = storable(shorten(redactSecrets(given.body).trim(), BODY_LENGTH))
    const statements = (): Statement[] => [
      sql`insert into notifications (id, key, project_id, chat_id, run_id, event, title, body, path)
        values (${id}, ${key}, ${projectId}, ${given.chatId ?? idIn(path, 'chats')}, ${idIn(path, 'runs')}, ${event},
          ${title}, ${body}, ${path})
        on conflict (key) do nothing`,
      sql`insert into deliveries (notification_id, webhook) select id, unnest(${names}::text[]) from notifications where id = ${id}`,
      sql`delete from notifications where created_at < now() - interval '30 days'`,
    ]
    const data = { id, toBrowser: !given.onlyWebhooks }
    await events.commit({ project_id: projectId }, { statements, announce: [{ type: 'notification.raised', data }] })
  }

  /** Once for each budget that is used up, however much work it stops. */
  tellOfBudget({ message, ...about }: SpentBudget & Pick<NewNotification, 'projectId' | 'path'>): Promise<void> {
    return this.raise({ ...about, event: 'budget', title: 'A budget stopped unattended work', body: message })
  }

  async list({ limit, cursor, projects }: PageQuery & Within): Promise<Page<SentNotification>> {
    const rows = await this.deps.sql<Row[]>`
      select id, place, project_id, event, title, body, path, created_at,
        (select coalesce(json_agg(delivery order by webhook), '[]') from (
          select webhook, status, attempts, error from deliveries
          where notification_id = id and ${!projects}::boolean) as delivery) as deliveries
      from notifications where place < coalesce(${numberCursor(cursor)}, place + 1)
        and ${isWithin(this.deps.sql, { projects })}
      order by place desc limit ${limit + 1}`
    const toItem = ({ place: _, ...row }: Row): SentNotification => ({
      ...row,
      created_at: row.created_at.toISOString(),
    })
    return pageFrom(rows, limit, toItem, ({ place }) => String(place))
  }
}

function idIn(path: string, kind: 'chats' | 'runs'): string | null {
  const [, section, id = null] = path.split('/')
  return section === kind ? id : null
}
