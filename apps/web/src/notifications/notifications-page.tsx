import type { SentNotification } from '@tenuto/contracts'
import type { ReactNode } from 'react'
import { toast } from 'sonner'
import { ALL, api, refresh, useApi } from '../daemon/api.ts'
import { Button } from '../kit/button.tsx'
import { Ago } from '../kit/format.tsx'
import { Only, useCan } from '../kit/rights.ts'
import { LoadedRows, Pages, Section } from '../kit/section.tsx'
import { Badge } from '../kit/states.tsx'
import { Words } from '../kit/words.tsx'
import { Page } from '../layout/page.tsx'
import { Link, useCursor } from '../layout/panes.tsx'
import { POLLED } from '../schedules/polled.ts'

const TONES = { delivered: 'good', pending: 'warn', failed: 'bad' } as const

export default function NotificationsPage(): ReactNode {
  const [cursor, setCursor] = useCursor()
  const sent = useApi('listNotifications', { cursor, limit: 50 }, POLLED)
  return (
    <Page title="Notifications">
      <Only needs="admin">
        <Webhooks />
      </Only>
      <Section title="Sent">
        <LoadedRows
          query={sent}
          empty="Agents' messages, budgets that ran out, and whatever goes to a webhook are listed here."
        >
          {(notification) => <Sent key={notification.id} {...notification} />}
        </LoadedRows>
        <Pages cursor={cursor} next={sent.data?.next_cursor} onGo={setCursor} />
      </Section>
    </Page>
  )
}

function Webhooks(): ReactNode {
  const test = async (name: string): Promise<void> => {
    const { error } = await api.testWebhook({ name })
    if (error) throw new Error(`${name}: ${error}`)
    toast(`${name} took the test message.`)
  }
  return (
    <Section title="Webhooks">
      <LoadedRows
        query={useApi('listWebhooks', ALL)}
        empty="To be told through Slack, ntfy or any address, add a webhook in Settings."
      >
        {({ name, host, format, events }) => (
          <li key={name} className="flex items-center gap-2 py-2.5 pr-2 pl-3.5">
            <div className="grid min-w-0 flex-1 gap-1 wrap-anywhere">
              <span className="font-medium">{name}</span>
              <span className="text-soft text-xs">{[format, host, events.join(', ')].join(' · ')}</span>
            </div>
            <Button onClick={() => test(name)}>Send a test</Button>
          </li>
        )}
      </LoadedRows>
    </Section>
  )
}

function Sent({ id, event, title, body, path, created_at, deliveries }: SentNotification): ReactNode {
  const webhooks = useApi('listWebhooks', ALL, { enabled: useCan('admin') }).data?.items.map(({ name }) => name)
  const retry = (): Promise<void> => api.retryNotification({ id }).then(() => refresh('listNotifications'))
  return (
    <li className="flex items-start gap-2 py-2.5 pr-2 pl-3.5">
      <div className="grid min-w-0 flex-1 gap-1 wrap-anywhere">
        <Link to={path} className="font-medium hover:underline">
          {title}
        </Link>
        {/* A reply is read whole in its chat. */}
        <p className={event === 'finished' ? 'line-clamp-2' : 'whitespace-pre-wrap'}>
          <Words text={body} />
        </p>
        <div className="flex flex-wrap items-center gap-2 text-soft text-xs">
          <Ago at={created_at} />
          {deliveries.map(({ webhook, status, error }) => (
            <span key={webhook}>
              <Badge tone={TONES[status]}>{`${webhook}: ${status}`}</Badge> {error}
              {error && webhooks?.includes(webhook) === false && ' That webhook has been removed.'}
            </span>
          ))}
        </div>
      </div>
      {deliveries.some(({ webhook, error }) => error && webhooks?.includes(webhook)) && (
        <Button onClick={retry}>Retry</Button>
      )}
    </li>
  )
}
