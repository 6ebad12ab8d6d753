import type { ReactNode } from 'react'
import { ALL, api, refresh, useApi } from '../daemon/api.ts'
import { Button } from '../kit/button.tsx'
import { Loaded } from '../kit/states.tsx'

/** What is being approved is shown whole, and as plain text. */
export function ProposalCard({ id, projectId }: { id: string; projectId: string }): ReactNode {
  const pending = useApi('listProposals', { project_id: projectId, status: 'pending', ...ALL }, { version: id })
  const answer = (approve: boolean): Promise<unknown> =>
    api.answerProposal({ id, approve }).finally(() => Promise.all([refresh('listInbox'), refresh('listHooks')]))
  return (
    <Loaded query={pending}>
      {({ items }) => {
        const proposal = items.find((each) => each.id === id)
        if (!proposal) return <p className="text-soft">It has been answered.</p>
        return (
          <>
            <p className="whitespace-pre-wrap text-soft wrap-anywhere">
              {proposal.agent} says: {proposal.reason}
            </p>
            <pre className="output rounded-md border bg-sunken px-3 py-2">{proposal.preview}</pre>
            <div className="flex justify-end gap-2">
              <Button needs="admin" onClick={() => answer(false)}>
                Decline
              </Button>
              <Button needs="admin" look="primary" onClick={() => answer(true)}>
                Approve
              </Button>
            </div>
          </>
        )
      }}
    </Loaded>
  )
}
