import type { ReactNode } from 'react'
import { api, refresh, useApi } from '../daemon/api.ts'
import { Button } from '../kit/button.tsx'
import { CopyButton } from '../kit/copy.tsx'
import { Dialog } from '../kit/dialog.tsx'
import { confirm } from '../kit/form.tsx'
import { Facts } from '../kit/section.tsx'
import { Loaded } from '../kit/states.tsx'

export function WebhookDialog({ id, name }: { id: string; name: string }): ReactNode {
  const rotate = async (): Promise<void> => {
    const text = 'Deliveries that are signed with the present one will be refused.'
    if (!(await confirm({ title: 'Replace the secret?', text, action: 'Replace', danger: true }))) return
    await api.rotateScheduleWebhook({ id })
    await refresh('getScheduleWebhook', { id })
  }
  const copyable = (text: string, label: string): ReactNode => (
    <>
      <code>{text}</code>
      <CopyButton text={text} label={label} />
    </>
  )
  return (
    <Dialog title={`Webhook of ${name}`} wide>
      <p className="text-soft">
        A sender posts to this address, and signs the body with the secret in X-Hub-Signature-256, as GitHub and Gitea
        do.
      </p>
      <Loaded query={useApi('getScheduleWebhook', { id })}>
        {({ url, secret }) => (
          <Facts facts={{ Address: copyable(url, 'Copy the address'), Secret: copyable(secret, 'Copy the secret') }} />
        )}
      </Loaded>
      <Button className="self-end" onClick={rotate}>
        Replace the secret
      </Button>
    </Dialog>
  )
}
