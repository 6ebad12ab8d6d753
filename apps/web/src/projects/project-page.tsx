import type { ProjectDetail } from '@tenuto/contracts'
import { GitBranch, Plus, Settings, Workflow } from 'lucide-react'
import { type ReactNode, useState } from 'react'
import { AgentName } from '../agents/agent-name.tsx'
import { useApi } from '../daemon/api.ts'
import { SEARCH_LIMIT } from '../daemon/project-feed.ts'
import { chatTitle, runTitle } from '../daemon/titles.ts'
import { Contests } from '../delegation/contests.tsx'
import { openLauncher } from '../flows/launch.tsx'
import { Button } from '../kit/button.tsx'
import { Ago, plural, usageWords } from '../kit/format.tsx'
import { Menu } from '../kit/menu.tsx'
import { Segments } from '../kit/picker.tsx'
import { Rows, Section } from '../kit/section.tsx'
import { Badge, Loaded } from '../kit/states.tsx'
import { StatusIcon } from '../kit/status.tsx'
import { useCommands } from '../layout/commands.ts'
import type { PageProps } from '../layout/page.tsx'
import { Page } from '../layout/page.tsx'
import { Link, usePane } from '../layout/panes.tsx'
import { startChat, startChatFromBase } from '../layout/start-chat.ts'
import { ProjectAdvice } from './project-advice.tsx'
import { SetAside } from './set-aside.tsx'

const ROW = 'flex min-h-11 items-center gap-3 px-3.5 hover:bg-sunken'

export default function ProjectPage({ id }: PageProps): ReactNode {
  return <Loaded query={useApi('getProject', { id })}>{(project) => <Overview project={project} />}</Loaded>
}

function Overview({ project }: { project: ProjectDetail }): ReactNode {
  const pane = usePane()
  const actions = [
    { title: 'New chat from a branch…', icon: GitBranch, run: () => startChatFromBase(project.id) },
    { title: 'Project settings', icon: Settings, run: () => pane.go(`/projects/${project.id}/settings`) },
  ]
  useCommands('Project', actions)
  return (
    <Page
      title={project.name}
      projectId={project.id}
      detail={<span className="truncate text-soft @max-2xl:hidden">{project.path}</span>}
      actions={
        <>
          <Button look="quiet" icon={Workflow} onClick={() => openLauncher({ pane, projectId: project.id })}>
            <span className="@max-xl:sr-only">Flows</span>
          </Button>
          <Button look="primary" icon={Plus} onClick={() => startChat(project.id)}>
            New chat
          </Button>
          <Menu label="Project actions" actions={actions} />
        </>
      }
    >
      <ProjectAdvice projectId={project.id} />
      <SetAside projectId={project.id} />
      <ChatList project_id={project.id} />
      <Contests project_id={project.id} />
      <RunHistory project_id={project.id} />
    </Page>
  )
}

function ChatList({ project_id }: { project_id: string }): ReactNode {
  const [search, setSearch] = useState('')
  const [shelf, setShelf] = useState<'open' | 'archived'>('open')
  const query = { project_id, search: search.trim() || undefined, archived: shelf === 'archived', limit: SEARCH_LIMIT }
  const chats = useApi('listChats', query, { placeholderData: (last) => last })
  const none = shelf === 'open' ? 'No chats yet. Start one with New chat.' : 'Nothing is archived.'
  const filters = (
    <>
      <input
        type="search"
        aria-label="Search chats by title"
        placeholder="Search…"
        maxLength={200}
        value={search}
        onChange={(event) => setSearch(event.target.value)}
        className="field w-32 py-0 @xl:w-48"
      />
      <Segments label="Show" value={shelf} options={{ open: 'Open', archived: 'Archived' }} onChange={setShelf} />
    </>
  )
  return (
    <Section title="Chats" actions={filters}>
      <Loaded query={chats}>
        {({ items }) => (
          <Rows empty={search ? 'No title has those words.' : none}>
            {items.map((chat) => (
              <li key={chat.id}>
                <Link to={`/chats/${chat.id}`} className={ROW}>
                  <StatusIcon status={chat.status} />
                  <span className="flex-1 truncate font-medium">{chatTitle(chat)}</span>
                  {chat.changed_files > 0 && <Badge tone="accent">{plural(chat.changed_files, 'file')}</Badge>}
                  <span className="text-soft @max-xl:hidden">{chat.agent && <AgentName name={chat.agent} />}</span>
                  <span className="w-14 text-right text-soft text-xs">
                    <Ago at={chat.updated_at} />
                  </span>
                </Link>
              </li>
            ))}
          </Rows>
        )}
      </Loaded>
      {chats.data?.next_cursor && <p className="text-soft">These are the latest. Search to find an older one.</p>}
    </Section>
  )
}

function RunHistory({ project_id }: { project_id: string }): ReactNode {
  const [cursor, setCursor] = useState<string>()
  const runs = useApi('listRuns', { project_id, cursor })
  const older = runs.data?.next_cursor
  const paging = (
    <>
      {cursor && <Button onClick={() => setCursor(undefined)}>Latest</Button>}
      {older && <Button onClick={() => setCursor(older)}>Older</Button>}
    </>
  )
  return (
    <Section title="Runs" actions={paging}>
      <Loaded query={runs}>
        {({ items }) => (
          <Rows empty="No runs yet. A flow sends a read-only team of agents through the code; start one with Flows.">
            {items.map((run) => (
              <li key={run.id}>
                <Link to={`/runs/${run.id}`} className={ROW}>
                  <StatusIcon status={run.status} />
                  <span className="flex-1 truncate font-medium">{runTitle(run)}</span>
                  <span className="text-soft text-xs @max-xl:hidden">
                    {[run.band, ...usageWords(run.usage)].join(' · ')}
                  </span>
                  <span className="w-14 text-right text-soft text-xs">
                    <Ago at={run.created_at} />
                  </span>
                </Link>
              </li>
            ))}
          </Rows>
        )}
      </Loaded>
    </Section>
  )
}
