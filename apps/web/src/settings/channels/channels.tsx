import { CHANNEL_STATE_WORDS, type Channel, type ChannelAccount } from '@tenuto/contracts'
import type { ReactNode } from 'react'
import { renderSVG } from 'uqr'
import { ALL, api, refresh, useApi } from '../../daemon/api.ts'
import { useProjects } from '../../daemon/project-feed.ts'
import { Button } from '../../kit/button.tsx'
import { CommandLine } from '../../kit/copy.tsx'
import { Dialog, openDialog } from '../../kit/dialog.tsx'
import { confirm, FormDialog, Select } from '../../kit/form.tsx'
import { Ago, moment } from '../../kit/format.tsx'
import { LoadedRows, Section } from '../../kit/section.tsx'
import { Badge } from '../../kit/states.tsx'
import { Words } from '../../kit/words.tsx'
import { ConversationRow } from './conversations.tsx'

/** What happens in a chat app is announced on no socket. */
const POLLED = { refetchInterval: 3000 }
const TONES = { connecting: 'warn', connected: 'good', needs_sign_in: 'warn', failing: 'bad' } as const

/** With no channel there is nothing to show. An admin adds one among the daemon's settings. */
export function Channels(): ReactNode {
  const channels = useApi('listChannels', ALL, {
    refetchInterval: (query) => (query.state.data?.items.length ? POLLED.refetchInterval : false),
  })
  if (!channels.data?.items.length) return null
  return (
    <>
      <Section
        title="Chat apps"
        actions={<Button onClick={() => void openDialog(<Pairing />)}>Pair an account</Button>}
      >
        <LoadedRows query={channels} empty="">
          {(channel) => <ChannelRow key={channel.name} {...channel} />}
        </LoadedRows>
      </Section>
      <Paired />
    </>
  )
}

function Paired(): ReactNode {
  return (
    <>
      <Section title="Paired accounts">
        <LoadedRows
          query={useApi('listChannelAccounts', ALL, POLLED)}
          empty="The bots answer nobody until an account is paired."
        >
          {(account) => <AccountRow key={account.id} {...account} />}
        </LoadedRows>
      </Section>
      <Section title="Conversations">
        <LoadedRows
          query={useApi('listConversations', ALL, POLLED)}
          empty="Direct messages, groups and threads are listed here."
        >
          {(conversation) => <ConversationRow key={conversation.id} {...conversation} />}
        </LoadedRows>
      </Section>
    </>
  )
}

function ChannelRow({ name, platform, state, bot, unsent, last_error, sign_in_url }: Channel): ReactNode {
  return (
    <li className="grid gap-1.5 px-3.5 py-2.5 wrap-anywhere">
      <div className="flex flex-wrap items-center gap-2">
        <span className="font-medium">{name}</span>
        <span className="mr-auto text-soft text-xs">
          {[platform, bot, unsent > 0 && `${unsent} to send`].filter(Boolean).join(' · ')}
        </span>
        <Badge tone={TONES[state]}>{CHANNEL_STATE_WORDS[state]}</Badge>
      </div>
      {last_error && (
        <p className={state === 'failing' ? 'text-bad text-xs' : 'text-soft text-xs'}>
          Last error, <Ago at={last_error.at} />: <Words text={last_error.message} />
        </p>
      )}
      {sign_in_url && (
        <img
          className="size-48"
          alt={`The QR code to scan, to sign ${name} in`}
          src={`data:image/svg+xml,${encodeURIComponent(renderSVG(sign_in_url, { border: 4 }))}`}
        />
      )}
    </li>
  )
}

function AccountRow({ id, channel, name, user, created_at }: ChannelAccount): ReactNode {
  const unpair = async (): Promise<void> => {
    const question = { title: `Unpair ${name}?`, text: 'The bot will no longer answer this account.', action: 'Unpair' }
    if (!(await confirm(question))) return
    await api.unpairChannelAccount({ id })
    await refresh('listChannelAccounts')
  }
  return (
    <li className="flex items-center gap-2 py-2 pr-2 pl-3.5">
      <span className="max-w-1/2 shrink-0 truncate font-medium">{name}</span>
      <span className="min-w-0 flex-1 truncate text-soft text-xs">
        {channel} · acts as {user.name} · <Ago at={created_at} />
      </span>
      <Button aria-label={`Unpair ${name}`} onClick={unpair}>
        Unpair
      </Button>
    </li>
  )
}

function Pairing(): ReactNode {
  const projects = useProjects() ?? []
  const makeCode = async ({ project_id }: Record<string, string>): Promise<void> => {
    if (!project_id) throw new Error('A pairing begins in a project. Add one first.')
    const { code, expires_at } = await api.createPairing({ project_id })
    void openDialog(
      <Dialog title="Send this to the bot">
        <CommandLine text={`/pair ${code}`} />
        <p className="text-soft">It works once, until {moment(expires_at)}. Whoever sends it acts as you.</p>
      </Dialog>,
    )
  }
  return (
    <FormDialog title="Pair an account" action="Make a code" onSubmit={makeCode}>
      <Select
        name="project_id"
        label="Project"
        options={Object.fromEntries(projects.map(({ id, name }) => [id, name]))}
      />
    </FormDialog>
  )
}
