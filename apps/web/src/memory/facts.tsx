import { dayEnd, dayStart, type Fact, factStart, factWords, spanWords, writerOf } from '@tenuto/contracts'
import { CalendarX, Plus, Replace, Trash2 } from 'lucide-react'
import type { ReactNode } from 'react'
import { ALL, api, useApi } from '../daemon/api.ts'
import { Button } from '../kit/button.tsx'
import { openDialog } from '../kit/dialog.tsx'
import { askText, confirm, Field, FormDialog } from '../kit/form.tsx'
import { Menu } from '../kit/menu.tsx'
import { Segments } from '../kit/picker.tsx'
import { Rows, Section } from '../kit/section.tsx'
import { Badge, Loaded } from '../kit/states.tsx'
import { useChoice, useTypedQuery } from '../layout/panes.tsx'
import { Graph } from './graph.tsx'
import { changing, POLLED } from './refresh.ts'

const LOOKS = { graph: 'Graph', timeline: 'Timeline' }

export function FactsView({ projectId: project_id }: { projectId: string }): ReactNode {
  const [look, setLook] = useChoice('look', LOOKS)
  const [entity, setEntity] = useTypedQuery('entity')
  const [asOf, setAsOf] = useTypedQuery('as_of')
  const timeline = look === 'timeline'
  const as_of = /^[12]\d{3}-/.test(asOf) ? dayEnd(asOf) : undefined
  const facts = useApi(
    'listFacts',
    { ...ALL, project_id, entity, as_of, timeline, depth: timeline ? 1 : 2 },
    { ...POLLED, placeholderData: (last) => last },
  )
  const actions = (
    <>
      <Segments label="Look" value={look} options={LOOKS} onChange={setLook} />
      <Button needs="write" icon={Plus} onClick={() => addFact(project_id)}>
        New fact
      </Button>
    </>
  )
  return (
    <Section title="Facts" actions={actions}>
      <div className="grid grid-cols-2 gap-3">
        <Field
          label="Entity"
          type="search"
          maxLength={300}
          value={entity}
          onChange={({ target }) => setEntity(target.value)}
        />
        {!timeline && <Field label="As of" type="date" value={asOf} onChange={({ target }) => setAsOf(target.value)} />}
      </div>
      <Loaded query={facts}>
        {({ items, next_cursor }) => (
          <>
            {!timeline && items.length > 0 && <Graph facts={items} chosen={entity} onChoose={setEntity} />}
            <Rows
              empty={entity || as_of ? 'No fact matches.' : 'Agents, extraction and dreams add facts, and so can you.'}
            >
              {items.map((fact) => (
                <FactRow key={fact.id} fact={fact} first={timeline ? items[0] : undefined} />
              ))}
            </Rows>
            {next_cursor && (
              <p className="text-soft text-xs">These are the oldest {ALL.limit}. Name an entity for more.</p>
            )}
          </>
        )}
      </Loaded>
    </Section>
  )
}

/** With `first`, it has a bar on a line of time from that fact until now. */
function FactRow({ fact, first }: { fact: Fact; first?: Fact }): ReactNode {
  const { id, subject, predicate, object, valid_from, valid_to } = fact
  const now = Date.now()
  const isOver = valid_to !== null && Date.parse(valid_to) <= now
  const start = Date.parse(first?.valid_from ?? valid_from)
  const place = (time: number): number => Math.min(100, (100 * (time - start)) / Math.max(1, now - start))
  const left = Math.min(99, place(Date.parse(valid_from)))
  const width = Math.max(1, place(valid_to ? Date.parse(valid_to) : now) - left)
  const actions = [
    { title: 'Replace', icon: Replace, hidden: isOver, run: () => replace(fact) },
    { title: 'No longer true', icon: CalendarX, hidden: isOver, run: () => changing(api.endFact({ id })) },
    { title: 'Forget', icon: Trash2, danger: true, run: () => forget(fact) },
  ]
  return (
    <li className="flex items-start gap-2 py-2.5 pr-2 pl-3.5">
      <div className="grid min-w-0 flex-1 gap-1.5">
        <p className="wrap-anywhere">
          <span className="font-medium">{subject}</span> <span className="text-soft">{predicate}</span>{' '}
          <span className="font-medium">{object}</span> {isOver && <Badge>ended</Badge>}{' '}
          {fact.temporary && <Badge>temporary</Badge>}
        </p>
        {first && (
          <div className="h-1.5 rounded-full bg-hover">
            <div
              className={`h-full rounded-full ${isOver ? 'bg-soft' : 'bg-brand'}`}
              style={{ marginLeft: `${left}%`, width: `${width}%` }}
            />
          </div>
        )}
        <p className="text-soft text-xs">
          {spanWords(fact)} · by {writerOf(fact.source)} · confidence {fact.confidence.toFixed(1)}
        </p>
      </div>
      <Menu needs="write" label={`Actions for ${factWords(fact)}`} actions={actions} />
    </li>
  )
}

function addFact(project_id: string): void {
  const add = ({
    subject = '',
    predicate = '',
    object = '',
    valid_from,
    valid_to,
  }: Record<string, string>): Promise<unknown> =>
    changing(
      api.addFact({
        project_id,
        subject,
        predicate,
        object,
        valid_from: factStart(valid_from),
        valid_to: dayStart(valid_to),
      }),
    )
  void openDialog(
    <FormDialog title="New fact" action="Save" onSubmit={add}>
      <div className="grid gap-4 sm:grid-cols-3">
        <Field name="subject" label="Subject" required maxLength={120} placeholder="billing" />
        <Field name="predicate" label="Predicate" required maxLength={60} placeholder="has_status" />
        <Field name="object" label="Object" required maxLength={300} placeholder="stable" />
      </div>
      <div className="grid items-start gap-4 sm:grid-cols-2">
        <Field name="valid_from" label="From" type="date" hint="Now, if empty." />
        <Field name="valid_to" label="Until" type="date" hint="Only for a temporary fact." />
      </div>
    </FormDialog>,
  )
}

function replace({ id, subject, predicate, object: old }: Fact): void {
  askText({
    title: 'Replace this fact',
    label: `${subject} ${predicate}`,
    action: 'Replace',
    defaultValue: old,
    maxLength: 300,
    onSubmit: (object) => changing(api.replaceFact({ id, object })),
  })
}

async function forget(fact: Fact): Promise<void> {
  const text = `"${factWords(fact)}" is deleted for good, from the past too. This cannot be reverted.`
  if (await confirm({ title: 'Forget this fact?', text, action: 'Forget', danger: true }))
    await changing(api.forgetFact({ id: fact.id }))
}
