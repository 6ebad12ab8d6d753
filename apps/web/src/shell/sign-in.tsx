import { createApi } from '@tenuto/client'
import { hasCode } from '@tenuto/contracts'
import type { ReactNode } from 'react'
import { isWellFormed, signIn, tokenInLink, useSession } from '../daemon/token.ts'
import { Button } from '../kit/button.tsx'
import { CommandLine } from '../kit/copy.tsx'
import { Field, Form, useSubmit } from '../kit/form.tsx'
import { Callout } from '../kit/states.tsx'

const WRONG = "That is not this daemon's token. It may have been replaced; copy it again."

async function tryToken(pasted: string): Promise<void> {
  const token = tokenInLink(pasted) ?? pasted
  if (!isWellFormed(token)) throw new Error(WRONG)
  await createApi({ url: location.origin, token })
    .getStatus()
    .catch((error: unknown) => {
      throw hasCode(error, 'unauthorized') ? new Error(WRONG) : error
    })
  signIn(token)
}

export function SignIn(): ReactNode {
  const refused = useSession((session) => session.refused)
  const submit = useSubmit({ mutationFn: tryToken })
  const problem = submit.error?.message ?? (refused && WRONG)
  return (
    <main className="grid min-h-dvh place-items-center p-4">
      <Form
        className="card flex w-full max-w-sm flex-col gap-4 rounded-xl p-7"
        onSubmit={(data) => submit.mutate(String(data.get('token')).trim())}
      >
        <img src="/icon.svg" alt="" className="size-9" />
        <h1 className="font-semibold text-lg tracking-tight">Sign in to Tenuto</h1>
        <Field
          label="Token"
          name="token"
          type="password"
          required
          autoFocus
          hint="Paste your token or sign-in link, or the contents of ~/.tenuto/token."
        />
        {problem && <Callout tone="bad">{problem}</Callout>}
        <Button type="submit" look="primary" busy={submit.isPending} className="min-h-9">
          Sign in
        </Button>
        <p className="-mb-2 border-t pt-4 text-soft">Or, on the machine that runs Tenuto:</p>
        <CommandLine text="tenuto open" />
      </Form>
    </main>
  )
}
