import { cutOffRequests, type Message, type PermissionOption, type Question, type RequestPart } from '@tenuto/contracts'
import { FolderGit2, Hand, MessageSquare, ShieldCheck, ShieldX } from 'lucide-react'
import { createElement, type ReactNode, useRef } from 'react'
import { api } from '../daemon/api.ts'
import { Button } from '../kit/button.tsx'
import { Scroller } from '../kit/fold.tsx'
import { Form, useSubmit } from '../kit/form.tsx'
import { Menu } from '../kit/menu.tsx'
import { Callout } from '../kit/states.tsx'
import { useCommands } from '../layout/commands.ts'
import { describeInput, ToolDiffs } from './tool-call.tsx'

type Request = RequestPart
type Given = Omit<Parameters<typeof api.answerPermission>[0], 'id'>

const NAMES: Record<PermissionOption['kind'], string> = {
  allow_once: 'Allow',
  allow_always: 'Always allow…',
  reject_once: 'Refuse',
  reject_always: 'Always refuse',
}

export function PermissionCard({ request }: { request: Request }): ReactNode {
  return request.resolution ? <Settled request={request} /> : <Open request={request} />
}

/** What the chat's latest turn was asking when a restart cut it off. An answer has the agent go on from there. */
export function CutOffRequest({ message }: { message: Message }): ReactNode {
  const [request] = cutOffRequests(message)
  return request && <Open request={request} />
}

/** A request that is settled can be answered only if it was cut off. */
function send({ request_id: id, resolution }: Request, given: Given): Promise<unknown> {
  return resolution ? api.answerAndContinue({ id, ...given }) : api.answerPermission({ id, ...given })
}

function Open({ request }: { request: Request }): ReactNode {
  const card = useRef<HTMLElement>(null)
  // The request is shown from its start. If that leaves the button out of view, Enter scrolls to it before it presses it.
  const focus = (): void => {
    card.current?.querySelector<HTMLElement>('[data-answers] button, input')?.focus({ preventScroll: true })
    card.current?.scrollIntoView({ block: 'start' })
  }
  useCommands('Request', [{ title: 'Go to the request', icon: Hand, keys: 'y', run: focus }])
  const { title, command, paths = [], diffs = [], questions, input } = request
  const subject = command ?? (diffs.length > 0 ? '' : describeInput(input) || paths.join('\n'))
  const label = questions?.length ? 'Question' : 'Permission request'
  return (
    <section ref={card} aria-label={label} className="card scroll-mt-3 overflow-clip border-warn/50">
      <p role="alert" className="flex gap-2 bg-warn-wash px-3 py-2 font-medium leading-5 wrap-anywhere">
        <Hand className="mt-0.5 text-warn" />
        {request.subagent && `Sub-agent ${request.subagent}: `}
        {questions?.length ? 'The agent has a question' : command ? 'Run this command?' : title}
      </p>
      {questions?.length ? (
        <Questions request={request} questions={questions} />
      ) : (
        <>
          {subject && (
            <Scroller label="What is asked" className="output max-h-72 px-3 pt-2.5">
              {subject}
            </Scroller>
          )}
          <ToolDiffs diffs={diffs} />
          <div data-answers className="flex flex-wrap gap-2 p-3">
            {request.options.map((option) => (
              <Answer key={option.id} request={request} option={option} />
            ))}
          </div>
          {request.prefixes && (
            <p className="-mt-1 px-3 pb-2.5 text-soft text-xs wrap-anywhere">
              Always allow covers <code className="text-ink">{request.prefixes.join(', ')}</code>
            </p>
          )}
        </>
      )}
      {request.resolution && (
        <p className="border-t px-3 py-2 text-soft text-xs">
          The turn was waiting for this when it was cut off. Answer, and the agent goes on from here.
        </p>
      )}
    </section>
  )
}

function Answer({ request, option }: { request: Request; option: PermissionOption }): ReactNode {
  const answer = (scope?: 'chat' | 'project'): Promise<unknown> => send(request, { option_id: option.id, scope })
  // Only the agent's own words tell two options of one kind apart.
  const shared = request.options.some((other) => other !== option && other.kind === option.kind)
  const name = shared ? option.name : NAMES[option.kind]
  if (option.kind !== 'allow_always') {
    return (
      <Button needs="write" look={option.kind === 'allow_once' ? 'primary' : 'outline'} onClick={() => answer()}>
        {name}
      </Button>
    )
  }
  const scopes = [
    { title: 'In this chat', icon: MessageSquare, run: () => answer('chat') },
    { title: 'In this project', icon: FolderGit2, run: () => answer('project') },
  ]
  return <Menu needs="write" label={name} actions={scopes} trigger={<Button>{name}</Button>} />
}

function Settled({ request }: { request: Request }): ReactNode {
  const { resolution, options, questions, command, title } = request
  const kind = options.find((option) => option.id === resolution?.option_id)?.kind
  const allowed = kind === 'allow_once' || kind === 'allow_always'
  const Icon = allowed ? ShieldCheck : ShieldX
  const answers = questions?.map(({ question }, at) => `${question} ${resolution?.answers?.[at]?.join(', ') ?? ''}`)
  const byUser = answers?.length ? (allowed ? 'Answered' : 'Skipped') : allowed ? 'Allowed' : 'Refused'
  const outcomes = {
    user: `${kind === 'allow_always' ? 'Always allowed' : byUser}${resolution?.actor ? ` by ${resolution.actor.name}` : ''}`,
    rules: allowed ? 'Allowed by a new rule' : 'Refused by a rule',
    timeout: 'Refused, as nobody answered',
    turn_end: 'Not answered',
  }
  return (
    <p className="flex gap-2 border border-transparent px-2.5 text-soft leading-5">
      <Icon className="mt-0.75 size-3.5" />
      <span className="line-clamp-3 wrap-anywhere">
        {outcomes[resolution?.by ?? 'turn_end']}: {answers?.join(' ') || command || title}
      </span>
    </p>
  )
}

/** An agent's questions. Each takes its choices, or the user's own words. */
function Questions({ request, questions }: { request: Request; questions: Question[] }): ReactNode {
  const { options } = request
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
      await send(request, { option_id: allow?.id ?? '', answers })
    },
  })
  return (
    <Form className="flex flex-col gap-3 p-3" onSubmit={answer.mutate}>
      {!questions.some(({ question }) => question === request.title) && (
        <p className="whitespace-pre-wrap wrap-anywhere">{request.title}</p>
      )}
      {questions.map((question, key) =>
        createElement(Choices, {
          key,
          name: String(key),
          question,
          draftKey: `tenuto.answer.${request.request_id} ${key}`,
        }),
      )}
      {answer.error && <Callout tone="bad">{answer.error.message}</Callout>}
      <div className="flex gap-2">
        <Button needs="write" type="submit" look="primary" busy={answer.isPending}>
          Answer
        </Button>
        {refuse && (
          <Button needs="write" onClick={() => send(request, { option_id: refuse.id })}>
            Skip
          </Button>
        )}
      </div>
    </Form>
  )
}

/** The user's own words outlast a reload, and scrolling out of sight. */
function Choices({ name, question, draftKey }: { name: string; question: Question; draftKey: string }): ReactNode {
  return (
    <fieldset className="min-w-0 wrap-anywhere">
      <legend className="mb-1 whitespace-pre-wrap font-medium">{question.question}</legend>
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
        defaultValue={sessionStorage.getItem(draftKey) ?? ''}
        onChange={({ target }) => sessionStorage.setItem(draftKey, target.value)}
      />
    </fieldset>
  )
}
