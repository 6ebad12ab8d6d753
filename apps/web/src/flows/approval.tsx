import { type RunStep, stepTitle } from '@tenuto/contracts'
import type { ReactNode } from 'react'
import { api, refresh } from '../daemon/api.ts'
import { Button } from '../kit/button.tsx'
import { DraftBox, useKeptText } from '../kit/draft.tsx'
import { StatusIcon } from '../kit/status.tsx'
import { Markdown } from '../text/markdown.tsx'

/** A step that waits for a person. What they type outlasts a reload. */
export function Approval({ runId: id, step }: { runId: string; step: RunStep }): ReactNode {
  const { step_id, round, input } = step
  const draft = useKeptText(`tenuto.answer.${id} ${step_id}`)
  const answer = async (approved: boolean): Promise<void> => {
    await api.answerStep({ id, step_id, round: round ?? undefined, approved, text: draft.text.trim() })
    draft.forget()
    await refresh('getRun', { id })
  }
  return (
    <section aria-label={stepTitle(step)} className="card grid gap-3 border-warn/40 p-4">
      <h2 className="flex items-center gap-2 font-semibold">
        <StatusIcon status="waiting" /> {stepTitle(step)}
      </h2>
      <Markdown text={input ?? ''} />
      <DraftBox
        draft={draft}
        aria-label="Your words, for the next steps"
        placeholder="Anything to add? The next steps are given your words."
      />
      <div className="flex justify-end gap-2">
        <Button needs="write" onClick={() => answer(false)}>
          Refuse
        </Button>
        <Button needs="write" look="primary" onClick={() => answer(true)}>
          Approve
        </Button>
      </div>
    </section>
  )
}
