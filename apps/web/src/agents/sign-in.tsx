import { useMutation } from '@tanstack/react-query'
import type { AgentInfo, SignInMethod } from '@tenuto/contracts'
import { type ReactNode, useState } from 'react'
import { api, refresh } from '../daemon/api.ts'
import { Button } from '../kit/button.tsx'
import { CommandLine } from '../kit/copy.tsx'

/** The agent's own ways to sign in, and what the chosen one wants of the user. */
export function SignIn({ agent }: { agent: AgentInfo }): ReactNode {
  const { name, sign_in_methods: methods, signing_in } = agent
  const [chosen, setChosen] = useState<SignInMethod>()
  const begin = useMutation({
    mutationFn: (method_id: string) => api.signInAgent({ name, method_id }),
    onSettled: () => refresh('listAgents'),
  })
  const take = (method: SignInMethod): void => {
    setChosen(method)
    if (!method.needs_terminal) begin.mutate(method.id)
  }
  if (methods.length === 0) return null
  return (
    <>
      <div className="flex flex-wrap items-center gap-2 text-ink">
        Sign in with
        {methods.map((method) => (
          <Button
            needs="admin"
            key={method.id}
            title={method.description}
            busy={begin.isPending && begin.variables === method.id}
            onClick={() => take(method)}
          >
            {method.name}
          </Button>
        ))}
      </div>
      {chosen?.needs_terminal && (
        <>
          <p>That needs a terminal on the agent’s machine:</p>
          <CommandLine text={`tenuto agents sign-in ${quoted(name)} --method ${quoted(chosen.id)}`} />
        </>
      )}
      {signing_in && (
        <p role="status" className="text-ink">
          {signing_in.message}{' '}
          {signing_in.url && (
            <a className="link" href={signing_in.url} target="_blank" rel="noreferrer">
              {signing_in.url}
            </a>
          )}
        </p>
      )}
      {begin.error && !agent.reason?.endsWith(begin.error.message) && <p className="text-bad">{begin.error.message}</p>}
    </>
  )
}

/** As one word for a shell. */
function quoted(text: string): string {
  return /^[\w.-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`
}
