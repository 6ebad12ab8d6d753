import { type Conversation, NotificationEvent, type Schedule } from '@tenuto/contracts'
import type { ReactNode } from 'react'
import { ALL, api, refresh } from '../../daemon/api.ts'
import { useProjects } from '../../daemon/project-feed.ts'
import { Button } from '../../kit/button.tsx'
import { openDialog } from '../../kit/dialog.tsx'
import { Checkbox, FormDialog, Select, TextArea } from '../../kit/form.tsx'
import { can, Only } from '../../kit/rights.ts'
import { Link } from '../../layout/panes.tsx'

const KINDS = { direct: 'direct message', group: 'group', thread: 'thread' }
const EVENTS: Record<NotificationEvent, string> = {
  finished: 'Finished',
  failed: 'Failed',
  needs_you: 'Needs you',
  message: "Agents' messages",
  budget: 'Budgets',
  limit: 'Usage limits',
}

interface EditorProps {
  conversation: Conversation
  schedules: Schedule[]
  file: { text: string; digest: string | null }
}

export function ConversationRow(conversation: Conversation): ReactNode {
  const { id, channel, kind, title, project_id, chat_id, global_memory } = conversation
  const project = useProjects()?.find((each) => each.id === project_id)
  const edit = async (): Promise<void> => {
    const schedules = project_id ? (await api.listSchedules({ project_id, ...ALL })).items : []
    const file = await api.getConversationInstructions({ id })
    void openDialog(<Editor conversation={conversation} schedules={schedules} file={file} />)
  }
  const facts = [
    channel,
    KINDS[kind],
    project?.name ?? 'no project',
    global_memory && 'writes memory for every project',
  ]
  return (
    <li className="flex items-center gap-2 py-2 pr-2 pl-3.5">
      <span className="max-w-1/2 shrink-0 truncate font-medium">{title}</span>
      <span className="min-w-0 flex-1 truncate text-soft text-xs">{facts.filter(Boolean).join(' · ')}</span>
      {chat_id && (
        <Link to={`/chats/${chat_id}`} className="link shrink-0 text-xs">
          Its chat
        </Link>
      )}
      <Button
        needs={kind === 'direct' ? undefined : 'write'}
        aria-label={`Edit the conversation ${title}`}
        onClick={edit}
      >
        Edit
      </Button>
    </li>
  )
}

function Editor({ conversation, schedules, file }: EditorProps): ReactNode {
  const { id, title, project_id, notify, schedule_ids, global_memory } = conversation
  const projects = Object.fromEntries((useProjects() ?? []).map((project) => [project.id, project.name]))
  const save = async (form: Record<string, string>): Promise<void> => {
    const chosen = form.project_id || null
    await api.updateConversation({
      id,
      project_id: chosen,
      notify: NotificationEvent.options.filter((event) => form[event]),
      ...(can('write') &&
        chosen === project_id && { schedule_ids: schedules.map((each) => each.id).filter((each) => form[each]) }),
      ...(can('admin') && { global_memory: Boolean(form.global_memory) }),
    })
    await refresh('listConversations')
    const text = form.text?.replaceAll('\r\n', '\n') ?? file.text
    if (text !== file.text) await api.saveConversationInstructions({ id, text, digest: file.digest })
  }
  return (
    <FormDialog title={`The conversation ${title}`} action="Save" onSubmit={save}>
      {/* The key has the choice made again once the projects have loaded. */}
      <Select
        key={Object.keys(projects).length}
        name="project_id"
        label="Project"
        defaultValue={project_id ?? ''}
        options={{ '': 'None', ...projects }}
      />
      <Ticks legend="Notifications" options={EVENTS} ticked={notify} />
      <Only needs="write">
        <Ticks
          legend="Results of schedules"
          options={Object.fromEntries(schedules.map((each) => [each.id, each.name]))}
          ticked={schedule_ids}
        />
        <TextArea
          name="text"
          label="CHANNEL.md"
          hint="Standing instructions for its agents."
          rows={5}
          defaultValue={file.text}
        />
      </Only>
      <Only needs="admin">
        <div>
          <Checkbox name="global_memory" defaultChecked={global_memory}>
            It may write memory for every project
          </Checkbox>
        </div>
      </Only>
    </FormDialog>
  )
}

function Ticks({
  legend,
  options,
  ticked,
}: {
  legend: string
  options: Record<string, string>
  ticked: string[]
}): ReactNode {
  if (Object.keys(options).length === 0) return null
  return (
    <fieldset className="flex flex-wrap gap-x-4">
      <legend className="mb-1 font-medium">{legend}</legend>
      {Object.entries(options).map(([name, label]) => (
        <Checkbox key={name} name={name} defaultChecked={ticked.includes(name)}>
          {label}
        </Checkbox>
      ))}
    </fieldset>
  )
}
