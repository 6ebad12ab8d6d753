import { useQuery } from '@tanstack/react-query'
import { createApi } from '@tenuto/client'
import { type ReactNode, useState } from 'react'
import { leaveInvitation, signIn } from '../daemon/token.ts'
import { Button } from '../kit/button.tsx'
import { Field, Form, useSubmit } from '../kit/form.tsx'
import { Callout, Loading } from '../kit/states.tsx'
import { Secret } from './shown-once.tsx'

/** In place of the app, for somebody who came by an invitation's link. Opening the link does not use it up. */
export default function Join({ code }: { code: string }): ReactNode {
  const invited = createApi({ url: location.origin, token: code })
  const [token, setToken] = useState<string>()
  const { data: invitation, error } = useQuery({
    queryKey: ['invitation', code],
    queryFn: () => invited.getInvitation(),
    enabled: !token,
    // A refusal of this code says nothing of the token that the browser may have.
    meta: { isInvitation: true },
  })
  const join = useSubmit({
    mutationFn: async (name: string) => {
      const user = await invited.acceptInvitation({ name })
      setToken(user.token)
      signIn(user.token)
    },
  })
  const problem = join.error ?? error
  return (
    <main className="grid min-h-dvh place-items-center p-4">
      <Form
        className="card flex w-full max-w-sm flex-col gap-4 rounded-xl p-7"
        onSubmit={(data) => join.mutate(String(data.get('name')))}
      >
        <img src="/icon.svg" alt="" className="size-9" />
        <h1 className="font-semibold text-lg tracking-tight">{token ? 'You have joined' : 'Join Tenuto'}</h1>
        {token ? (
          <>
            <p className="text-soft">
              This browser is signed in. Keep your token as you would a password: it signs you in again, and is shown
              only this once.
            </p>
            <Secret label="Token" text={token} />
            <Button look="primary" onClick={leaveInvitation} className="min-h-9">
              Continue
            </Button>
          </>
        ) : (
          <>
            {invitation && (
              <>
                <p className="text-soft">
                  {invitation.invited_by} invites you
                  {invitation.project_names.length > 0 && ` to ${invitation.project_names.join(', ')}`}, with the role{' '}
                  {invitation.role}.
                </p>
                <Field
                  label="Your name"
                  name="name"
                  required
                  autoFocus
                  maxLength={60}
                  defaultValue={invitation.name ?? ''}
                  readOnly={invitation.name !== null}
                />
                <Button type="submit" look="primary" busy={join.isPending} className="min-h-9">
                  Join
                </Button>
              </>
            )}
            {problem ? <Callout tone="bad">{problem.message}</Callout> : !invitation && <Loading />}
            {error && <Button onClick={leaveInvitation}>Go to Tenuto</Button>}
          </>
        )}
      </Form>
    </main>
  )
}
