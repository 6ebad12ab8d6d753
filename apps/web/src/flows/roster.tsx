import { type Run, type RunStep, stepTitle } from '@tenuto/contracts'
import clsx from 'clsx'
import { ChevronRight } from 'lucide-react'
import { type ReactNode, useRef } from 'react'
import { AgentName } from '../agents/agent-name.tsx'
import { Button } from '../kit/button.tsx'
import { Fold, Scroller } from '../kit/fold.tsx'
import { duration, usageWords } from '../kit/format.tsx'
import { Section } from '../kit/section.tsx'
import { Badge, Callout, Loading } from '../kit/states.tsx'
import { StatusIcon } from '../kit/status.tsx'
import { usePaneQuery } from '../layout/panes.tsx'
import { useFollowEnd } from '../transcript/follow-end.ts'
import { Parts } from '../transcript/parts.tsx'
import { useTranscript } from '../transcript/use-transcript.ts'
import { Graph } from './graph.tsx'

/** In the address, for a run whose steps are all closed. No step's key is this. */
const NONE = '-'

/** A run's steps by wave. One is open: the active one, until the user picks for themselves. */
export function Roster({ run }: { run: Run }): ReactNode {
  const [{ step: picked }, setQuery] = usePaneQuery()
  const setPicked = (step: string | undefined): void => setQuery({ step }, { replace: true })
  const list = useRef<HTMLDivElement>(null)
  const keys = keysOf(run.steps)
  const active = run.steps.find((step) => step.status === (run.status === 'failed' ? 'failed' : 'running'))
  const openKey = picked === undefined ? active && keys.get(active) : picked
  // One that its band left out has no note.
  const planned = run.steps.filter((step) => step.status !== 'skipped' || step.note)
  const skipped = run.steps.filter((step) => !planned.includes(step))
  const show = (step: RunStep): void => {
    setPicked(keys.get(step))
    list.current?.querySelector(`[data-step="${run.steps.indexOf(step)}"]`)?.scrollIntoView({ block: 'center' })
  }
  const waves = [...new Set(planned.map((step) => step.wave))].sort((a, b) => a - b)
  const progress = (
    <>
      {picked !== undefined && run.status === 'running' && (
        <Button onClick={() => setPicked(undefined)}>Follow the active step</Button>
      )}
      <span className="text-soft text-xs">
        {planned.filter((step) => step.status === 'completed' || step.status === 'skipped').length} of {planned.length}{' '}
        done
      </span>
    </>
  )
  return (
    <Section title="Steps" actions={progress}>
      {run.steps.length > 1 && <Graph steps={run.steps} onPick={show} />}
      <div ref={list} className="contents">
        {waves.map((wave, at) => (
          <div key={wave} className="grid gap-x-3 gap-y-1 @xl:grid-cols-[3.25rem_1fr]">
            <h3 className="text-soft text-xs @xl:pt-3">Wave {at + 1}</h3>
            <ul className="card min-w-0 divide-y overflow-clip">
              {planned
                .filter((step) => step.wave === wave)
                .map((step) => {
                  const open = keys.get(step) === openKey
                  const toggle = (): void => setPicked(open ? NONE : keys.get(step))
                  return <StepRow key={keys.get(step)} run={run} step={step} open={open} onToggle={toggle} />
                })}
            </ul>
          </div>
        ))}
      </div>
      {skipped.length > 0 && (
        <p className="text-soft text-xs @xl:pl-16">Skipped: {skipped.map((step) => step.label).join(', ')}</p>
      )}
    </Section>
  )
}

/** A row keeps its key while others come before it. */
function keysOf(steps: RunStep[]): Map<RunStep, string> {
  const first = ({ step_id }: RunStep): number => steps.findIndex((other) => other.step_id === step_id)
  return new Map(steps.map((step, at) => [step, `${step.step_id}.${at - first(step)}`]))
}

function StepRow(props: { run: Run; step: RunStep; open: boolean; onToggle(): void }): ReactNode {
  const { run, step, open, onToggle } = props
  const {
    status,
    kind,
    agent,
    optional,
    started_at,
    ended_at,
    usage,
    chat_id,
    error,
    input,
    output,
    stderr,
    exit_code,
    note,
  } = step
  const facts = [
    ...usageWords(usage).slice(0, 1),
    ...(exit_code ? [`exit ${exit_code}`] : []),
    ...((kind === 'agent' || kind === 'command') && status !== 'skipped' && started_at && ended_at
      ? [duration(started_at, ended_at)]
      : []),
  ]
  return (
    <li data-step={run.steps.indexOf(step)}>
      <button
        type="button"
        aria-expanded={open}
        onClick={onToggle}
        className="flex h-10 w-full items-center gap-2.5 px-3 text-left hover:bg-sunken"
      >
        <StatusIcon status={status} />
        <span className="truncate font-medium">{stepTitle(step)}</span>
        {kind !== 'agent' && <Badge>{kind}</Badge>}
        {optional && <Badge>optional</Badge>}
        {agent && agent !== run.agent && <AgentName name={agent} />}
        <span className="ml-auto shrink-0 text-soft text-xs tabular-nums">{facts.join(' · ')}</span>
        <ChevronRight className={clsx('size-3.5 text-soft', open && 'rotate-90')} />
      </button>
      {open && (
        <div className="flex flex-col gap-2 border-t p-3">
          {error && status === 'failed' && <Callout tone="bad">{error.message}</Callout>}
          {note && <p className="text-soft wrap-anywhere">{note}</p>}
          {status === 'pending' && <p className="text-soft">It starts when the steps that it needs are done.</p>}
          {chat_id && step.task_id && <StepStream key={chat_id} chatId={chat_id} taskId={step.task_id} />}
          {kind !== 'agent' && input && <PlainText label={kind === 'command' ? 'Command' : 'Question'} text={input} />}
          {kind !== 'agent' && output && <PlainText label="Output" text={output} />}
          {stderr && <PlainText label="Standard error" text={stderr} />}
          {kind === 'agent' && input && (
            <Fold summary={<span className="text-soft text-xs">Its prompt</span>} className="-mx-2.5 -mb-1.5">
              <div className="p-2.5">
                <PlainText label="Prompt" text={input} />
              </div>
            </Fold>
          )}
        </div>
      )}
    </li>
  )
}

function StepStream({ chatId, taskId }: { chatId: string; taskId: string }): ReactNode {
  const scroller = useRef<HTMLElement>(null)
  useFollowEnd(scroller)
  const { messages, error } = useTranscript(chatId)
  const reply = messages?.findLast((message) => message.role === 'assistant' && message.task_id === taskId)
  const made = messages?.flatMap(({ role, parts }) => (role === 'system' ? parts : [])) ?? []
  const streaming = reply?.state === 'running'
  return (
    <Scroller ref={scroller} label="The step's work" className="max-h-[50vh]">
      <div>
        {reply?.parts.length ? (
          <Parts chatId={chatId} parts={[...reply.parts, ...made]} streaming={streaming} />
        ) : messages || error ? (
          <p className="text-soft">{error?.message ?? 'The agent has said nothing yet.'}</p>
        ) : (
          <Loading />
        )}
      </div>
    </Scroller>
  )
}

function PlainText({ label, text }: { label: string; text: string }): ReactNode {
  return (
    <Scroller label={label} className="card output max-h-72 bg-sunken p-3">
      {text}
    </Scroller>
  )
}
