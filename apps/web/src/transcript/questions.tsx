import type { Question } from '@tenuto/contracts'
import { createElement, type ReactNode } from 'react'
import { api } from '../daemon/api.ts'
import { Button } from '../kit/button.tsx'
import { Callout } from '../kit/states.tsx'
import { useSubmit } from '../kit/submit.ts'
import type { Request } from './permission.tsx'

/** An agent's questions. Each takes its choices, or the user's own words. */
export function Questions({ request, questions }: { request: Request; questions: Question[] }): ReactNode {
  const { request_id: id, options } = request
  const allow = options.find((option) => option.kind.startsWith('allow'))
  const refuse = options.find((option) => option.kind.startsWith('reject'))
  const answer = useSubmit({
    mutationFn: async (form: FormData) => {
      const answers = questions.map(({ multiple }, at) => {
        const given = form.getAll(String(at)).map(String).filter(Boolean)
        return multiple ? given : given.slice(-1)
      })
      if (answers.every((given) => given.length === 0))
        throw new Error('Pick or write an answer, or skip the question.')
      await api.answerPermission({ id, option_id: allow?.id ?? '', answers })
    },
  })
  return (
    <form
      className="flex flex-col gap-3 p-3"
      onSubmit={(event) => {
        event.preventDefault()
        answer.mutate(new FormData(event.currentTarget))
      }}
    >
      {questions.map((question, key) => createElement(Choices, { key, name: String(key), question }))}
      {answer.error && <Callout tone="bad">{answer.error.message}</Callout>}
      <div className="flex gap-2">
        <Button type="submit" look="primary" busy={answer.isPending}>
          Answer
        </Button>
        {refuse && <Button onClick={() => api.answerPermission({ id, option_id: refuse.id })}>Skip</Button>}
      </div>
    </form>
  )
}

function Choices({ name, question }: { name: string; question: Question }): ReactNode {
  return (
    <fieldset className="min-w-0 wrap-anywhere">
      <legend className="mb-1 font-medium">{question.question}</legend>
      {question.choices.map(({ label, description }) => (
        <label key={label} className="option hover:bg-hover">
          <input type={question.multiple ? 'checkbox' : 'radio'} name={name} value={label} />
          <span>
            {label} <span className="text-soft">{description}</span>
          </span>
        </label>
      ))}
      <input
        name={name}
        aria-label="Your own answer"
        placeholder="Your own answer"
        autoComplete="off"
        className="field mt-1"
      />
    </fieldset>
  )
}
