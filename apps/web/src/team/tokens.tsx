import { DAY_MS, type UserToken } from '@tenuto/contracts'
import { Plus } from 'lucide-react'
import type { ReactNode } from 'react'
import { ALL, api, refresh, useApi } from '../daemon/api.ts'
import { useMe } from '../daemon/me.ts'
import { Button } from '../kit/button.tsx'
import { openDialog } from '../kit/dialog.tsx'
import { confirm, Field, FormDialog, Select } from '../kit/form.tsx'
import { Ago, moment } from '../kit/format.tsx'
import { LoadedRows, Section } from '../kit/section.tsx'
import { Badge } from '../kit/states.tsx'
import { showOnce } from './shown-once.tsx'

const LIFETIMES = { '1 day': 1, '7 days': 7, '30 days': 30, '90 days': 90, '1 year': 365 }
const EXPIRIES = { never: 'Never', ...Object.fromEntries(Object.keys(LIFETIMES).map((name) => [name, `In ${name}`])) }

/** One's own, or with `userId` another user's. */
export function Tokens({ userId }: { userId?: string }): ReactNode {
  const add = (
    <Button icon={Plus} onClick={() => void openDialog(<NewToken userId={userId} />)}>
      New token
    </Button>
  )
  return (
    <Section title="Tokens" actions={add}>
      <LoadedRows
        query={useApi('listTokens', { user_id: userId, ...ALL })}
        empty="None yet. Give each device and script its own, so that one can be revoked alone."
      >
        {(token) => <TokenRow key={token.id} token={token} />}
      </LoadedRows>
    </Section>
  )
}

function TokenRow({ token: { id, name, expires_at, signed_in_at } }: { token: UserToken }): ReactNode {
  const isInUse = useMe().data?.token_id === id
  const hasExpired = expires_at !== null && Date.parse(expires_at) <= Date.now()
  const revoke = async (): Promise<void> => {
    const who = isInUse ? 'This browser is signed out.' : 'Whoever uses it is signed out.'
    const text = `${who} The work that it started ends, and its schedules are paused.`
    if (!(await confirm({ title: `Revoke "${name}"?`, text, action: 'Revoke', danger: true }))) return
    await api.revokeToken({ id })
    await refresh('listTokens')
  }
  return (
    <li className="flex items-center gap-2 px-3.5 py-2.5">
      <div className="grid min-w-0 flex-1 gap-1">
        <span className="truncate font-medium">{name}</span>
        <span className="text-soft text-xs">
          {signed_in_at ? (
            <>
              Signed in <Ago at={signed_in_at} />
            </>
          ) : (
            'Never used'
          )}
          {expires_at && ` · until ${moment(expires_at)}`}
        </span>
      </div>
      {isInUse && <Badge tone="accent">this browser</Badge>}
      {hasExpired && <Badge tone="bad">expired</Badge>}
      <Button aria-label={`Revoke ${name}`} onClick={revoke}>
        Revoke
      </Button>
    </li>
  )
}

function NewToken({ userId }: { userId?: string }): ReactNode {
  const create = async ({ name = '', expires = '' }: Record<string, string>): Promise<void> => {
    const days = LIFETIMES[expires as keyof typeof LIFETIMES]
    const expires_at = days ? new Date(Date.now() + days * DAY_MS).toISOString() : undefined
    const { token } = await api.createToken({ name, expires_at, user_id: userId })
    await refresh('listTokens')
    const advice = `Paste it on the sign-in page, or give it to "tenuto login ${location.origin}".`
    showOnce(`The token "${name}"`, advice, { label: 'Token', text: token })
  }
  return (
    <FormDialog title="New token" action="Make it" onSubmit={create}>
      <Field label="Name" name="name" required maxLength={60} hint="The device or script that it is for." />
      <Select label="Expires" name="expires" options={EXPIRIES} />
    </FormDialog>
  )
}
