import { type RunStep, stepTitle } from '@tenuto/contracts'
import { type ReactNode, useState } from 'react'
import { api, refresh } from '../daemon/api.ts'
import { Button } from '../kit/button.tsx'
import { StatusIcon } from '../kit/status.tsx'
import { Markdown } from '../text/markdown.tsx'

/** A step that waits for a person. What they type outlasts a reload. */
export function Approval({ runId: id, step }: { runId: string; step: RunStep }): ReactNode {
  const { step_id, round, input } = step
  const key = `tenuto.answer.${id} ${step_id}`
  const [text, setText] = useState(() => sessionStorage.getItem(key) ?? '')
  const answer = async (approved: boolean): Promise<void> => {
    await api.answerStep({ id, step_id, round: round ?? undefined, approved, text: text.trim() })
    sessionStorage.removeItem(key)
    await refresh('getRun', { id })
  }
  return (
    <section aria-label={stepTitle(step)} className="card grid gap-3 border-warn/40 p-4">
      <h2 className="flex items-center gap-2 font-semibold">
        <StatusIcon status="waiting" /> {stepTitle(step)}
      </h2>
      <Markdown text={input ?? ''} />
      <textarea
        aria-label="Your words, for the next steps"
        placeholder="Anything to add? The next steps are given your words."
        rows={2}
        value={text}
        className="field"
        onChange={({ target }) => {
          setText(target.value)
          sessionStorage.setItem(key, target.value)
        }}
      />
      <div className="flex justify-end gap-2">
        <Button onClick={() => answer(false)}>Refuse</Button>
        <Button look="primary" onClick={() => answer(true)}>
          Approve
        </Button>
      </div>
    </section>
  )
}
