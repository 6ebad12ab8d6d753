import { type SentNotification, WebhookConfig } from '@tenuto/contracts'
import type { ReactNode } from 'react'
import { toast } from 'sonner'
import { ALL, api, refresh, useApi } from '../daemon/api.ts'
import { Button } from '../kit/button.tsx'
import { openDialog } from '../kit/dialog.tsx'
import { confirm, Field, FormDialog, Select } from '../kit/form.tsx'
import { Ago } from '../kit/format.tsx'
import { useCan } from '../kit/rights.ts'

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
  const markRead = sent.data?.items.some(({ read }) => !read) && (
    <Button onClick={() => api.readNotifications({}).then(() => refresh('listNotifications'))}>Mark all as read</Button>
  )
  return (
    <Page title="Notifications">
      <Webhooks />
      <Section title="Sent" actions={markRead}>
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
  const remove = async (name: string): Promise<void> => {
    const text = 'Your notifications stop going there.'
    if (await confirm({ title: `Remove ${name}?`, text, action: 'Remove', danger: true }))
      await api.removeWebhook({ name }).then(() => refresh('listWebhooks'))
  }
  return (
    <Section
      title="Webhooks"
      actions={<Button onClick={() => void openDialog(<WebhookDialog />)}>Add a webhook</Button>}
    >
      <LoadedRows
        query={useApi('listWebhooks', ALL)}
        empty="To be told through Slack, ntfy or any address, add a webhook."
      >
        {({ name, host, format, events, user_id }) => (
          <li key={`${user_id} ${name}`} className="flex items-center gap-2 py-2.5 pr-2 pl-3.5">
            <div className="grid min-w-0 flex-1 gap-1 wrap-anywhere">
              <span className="font-medium">{name}</span>
              <span className="text-soft text-xs">{[format, host, events.join(', ')].join(' · ')}</span>
            </div>
            <Button onClick={() => test(name)}>Send a test</Button>
            {user_id && (
              <Button aria-label={`Remove ${name}`} onClick={() => remove(name)}>
                Remove
              </Button>
            )}
          </li>
        )}
      </LoadedRows>
    </Section>
  )
}

function WebhookDialog(): ReactNode {
  const hint = useCan('admin') ? undefined : 'At hooks.slack.com or ntfy.sh. An admin can add any other for you.'
  const save = async ({ name = '', url = '', format }: Record<string, string>): Promise<void> => {
    await api.setWebhook({ name, url, format: WebhookConfig.shape.format.parse(format) })
    await refresh('listWebhooks')
  }
  return (
    <FormDialog title="A webhook of your own" action="Add" onSubmit={save}>
      <Field label="Name" name="name" required maxLength={60} />
      <Field label="Address" name="url" type="url" required hint={hint} />
      <Select label="Format" name="format" options={{ slack: 'Slack', ntfy: 'ntfy', json: 'JSON' }} />
    </FormDialog>
  )
}

function Sent({ id, event, title, body, path, read, created_at, deliveries }: SentNotification): ReactNode {
  const webhooks = useApi('listWebhooks', ALL).data?.items.map(({ name }) => name)
  const retry = (): Promise<void> => api.retryNotification({ id }).then(() => refresh('listNotifications'))
  return (
    <li className="flex items-start gap-2 py-2.5 pr-2 pl-3.5">
      <div className="grid min-w-0 flex-1 gap-1 wrap-anywhere">
        <Link
          to={path}
          onClick={() => void api.readNotifications({ ids: [id] }).catch(() => {})}
          className="font-medium hover:underline"
        >
          {title}
        </Link>
        {/* A reply is read whole in its chat. */}
        <p className={event === 'finished' ? 'line-clamp-2' : 'whitespace-pre-wrap'}>
          <Words text={body} />
        </p>
        <div className="flex flex-wrap items-center gap-2 text-soft text-xs">
          {!read && <Badge tone="accent">new</Badge>}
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
