import type { Memo, MemoLine } from '@tenuto/contracts'
import { Pencil, Plus, Trash2 } from 'lucide-react'
import type { ReactNode } from 'react'
import { useAgents } from '../agents/agent-name.tsx'
import { api, useApi } from '../daemon/api.ts'
import { offerBack } from '../kit/attempt.ts'
import { Button, IconButton } from '../kit/button.tsx'
import { openDialog } from '../kit/dialog.tsx'
import { FormDialog, Select, TextArea } from '../kit/form.tsx'
import { Ago } from '../kit/format.tsx'
import { Rows, Section } from '../kit/section.tsx'
import { Badge, Loaded } from '../kit/states.tsx'
import { Link } from '../layout/panes.tsx'
import { changing, POLLED } from './refresh.ts'

const KINDS = { instructions: 'Your instructions', loop: 'Open loop', user: 'Note on you' }

export function Memos({ projectId: project_id }: { projectId: string }): ReactNode {
  const memos = useApi('listMemos', { project_id }, POLLED)
  const usable = useAgents()?.flatMap(({ name, available }) => (available ? name.toLowerCase() : [])) ?? []
  const agents = (known: Memo[]): string[] => [...new Set([...known.map(({ agent }) => agent), ...usable])]
  return (
    <Loaded query={memos}>
      {({ items }) => (
        <>
          <p className="text-soft">
            Each agent starts its sessions here with its own memo. Only you edit the instructions.
          </p>
          {agents(items).map((agent) => (
            <AgentMemo
              key={agent}
              projectId={project_id}
              memo={items.find((memo) => memo.agent === agent) ?? { agent, last_seen: null, lines: [] }}
            />
          ))}
        </>
      )}
    </Loaded>
  )
}

function AgentMemo({ projectId: project_id, memo }: { projectId: string; memo: Memo }): ReactNode {
  const { agent, last_seen, lines } = memo
  const instructions = lines.find(({ kind }) => kind === 'instructions')
  const save = (kind: MemoLine['kind'], text = ''): Promise<unknown> =>
    changing(api.addMemoLine({ project_id, agent, kind, text, replaces: instructions?.id ?? null }))
  const instruct = (): void =>
    void openDialog(
      <FormDialog title={`Instructions for ${agent}`} action="Save" onSubmit={({ text }) => save('instructions', text)}>
        <TextArea name="text" label="Text" rows={8} required maxLength={4000} defaultValue={instructions?.text} />
      </FormDialog>,
    )
  const add = (): void =>
    void openDialog(
      <FormDialog
        title={`Add to the memo of ${agent}`}
        action="Add"
        onSubmit={({ kind, text }) => save(kind === 'user' ? kind : 'loop', text)}
      >
        <Select name="kind" label="Kind" options={{ loop: KINDS.loop, user: KINDS.user }} />
        <TextArea name="text" label="Text" rows={3} required maxLength={500} />
      </FormDialog>,
    )
  const actions = (
    <>
      <Button needs="write" icon={Pencil} aria-label={`Instructions for ${agent}`} onClick={instruct}>
        Instructions
      </Button>
      <Button needs="write" icon={Plus} aria-label={`Add a line for ${agent}`} onClick={add}>
        Add
      </Button>
    </>
  )
  return (
    <Section title={agent} actions={actions}>
      {last_seen && (
        <Link to={`/chats/${last_seen.chat_id}`} className="text-soft text-xs hover:underline">
          Last seen <Ago at={last_seen.at} />
        </Link>
      )}
      <Rows empty="Nothing is noted.">
        {Object.keys(KINDS).flatMap((kind) =>
          lines.filter((line) => line.kind === kind).map((line) => <Line key={line.id} line={line} />),
        )}
      </Rows>
    </Section>
  )
}

function Line({ line }: { line: MemoLine }): ReactNode {
  const { id, project_id, agent, kind, user_id, text } = line
  const remove = async (): Promise<void> => {
    await changing(api.removeMemoLine({ id }))
    const again = { project_id, agent, kind, text, user_id: user_id ?? undefined, replaces: null }
    offerBack('The line is removed.', 'Put it back', () => changing(api.addMemoLine(again)))
  }
  return (
    <li className="flex items-center gap-2 py-2 pr-2 pl-3.5">
      <div className="grid min-w-0 flex-1 justify-items-start gap-1">
        <Badge tone={kind === 'instructions' ? 'accent' : 'plain'}>{KINDS[kind]}</Badge>
        <p className="whitespace-pre-wrap wrap-anywhere">{text}</p>
      </div>
      <IconButton needs="write" icon={Trash2} label="Remove this line" onClick={remove} />
    </li>
  )
}
