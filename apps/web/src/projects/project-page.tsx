import type { ProjectDetail, SetAsideWork } from '@tenuto/contracts'
import {
  CircleDot,
  Folder,
  GitBranch,
  GitPullRequest,
  Import,
  ListOrdered,
  Plus,
  Settings,
  Workflow,
} from 'lucide-react'
import type { ReactNode } from 'react'
import { AdoptDialog } from '../adoption/adopt-dialog.tsx'
import { api, refresh, useApi } from '../daemon/api.ts'
import { runTitle, storeChat } from '../daemon/project-feed.ts'
import { openLauncher } from '../flows/launch.tsx'
import { Button } from '../kit/button.tsx'
import { openDialog } from '../kit/dialog.tsx'
import { confirm } from '../kit/form.tsx'
import { Ago, plural, usageWords } from '../kit/format.tsx'
import { type Action, Menu } from '../kit/menu.tsx'
import { LoadedRows, Section } from '../kit/section.tsx'
import { Badge, Loaded } from '../kit/states.tsx'
import { runStatus, StatusIcon } from '../kit/status.tsx'
import { useCommands } from '../layout/commands.ts'
import { Page, type PageProps } from '../layout/page.tsx'
import { go, Link, useCursor, usePane } from '../layout/panes.tsx'
import { startChat, startChatFromBase, startChatFromForge, startChatInFolder } from '../layout/start-chat.ts'
import { ChatList } from './chat-list.tsx'
import { OpenWork } from './open-work.tsx'
import { ProjectAdvice } from './project-advice.tsx'

const LATEST_CONTESTS = 10

const NAMED_PATHS = 20

export default function ProjectPage({ id }: PageProps): ReactNode {
  return <Loaded query={useApi('getProject', { id })}>{(project) => <Overview project={project} />}</Loaded>
}

function Overview({ project }: { project: ProjectDetail }): ReactNode {
  const pane = usePane()
  const actions: Action[] = [
    {
      title: 'New chat from an issue…',
      needs: 'write',
      icon: CircleDot,
      run: () => startChatFromForge(project.id, 'issue'),
    },
    {
      title: 'New chat from a pull request…',
      needs: 'write',
      icon: GitPullRequest,
      run: () => startChatFromForge(project.id, 'pull_request'),
    },
    { title: 'New chat from a branch…', needs: 'write', icon: GitBranch, run: () => startChatFromBase(project.id) },
    { title: 'New chat in a folder…', needs: 'write', icon: Folder, run: () => startChatInFolder(project.id) },
    { title: 'Landing queue', icon: ListOrdered, run: () => pane.go(`/projects/${project.id}/landings`) },
    {
      title: 'Adopt a session…',
      needs: 'admin',
      icon: Import,
      run: () => openDialog(<AdoptDialog projectId={project.id} />),
    },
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
          <Button
            needs="write"
            look="quiet"
            icon={Workflow}
            onClick={() => openLauncher({ pane, projectId: project.id })}
          >
            <span className="@max-xl:sr-only">Flows</span>
          </Button>
          <Button needs="write" look="primary" icon={Plus} onClick={() => startChat(project.id)}>
            New chat
          </Button>
          <Menu label="Project actions" actions={actions} />
        </>
      }
    >
      <ProjectAdvice projectId={project.id} />
      <SetAside projectId={project.id} />
      <ChatList project_id={project.id} />
      <OpenWork projectId={project.id} />
      <Contests project_id={project.id} />
      <RunHistory project_id={project.id} />
    </Page>
  )
}

function RunHistory({ project_id }: { project_id: string }): ReactNode {
  const [cursor, setCursor] = useCursor()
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
      <LoadedRows
        query={runs}
        empty="No runs yet. A flow sends a read-only team of agents through the code; start one with Flows."
      >
        {(run) => (
          <LinkRow key={run.id} to={`/runs/${run.id}`} at={run.created_at}>
            <StatusIcon status={runStatus(run)} />
            <span className="flex-1 truncate font-medium">{runTitle(run)}</span>
            <span className="text-soft text-xs @max-xl:hidden">{[run.band, ...usageWords(run.usage)].join(' · ')}</span>
          </LinkRow>
        )}
      </LoadedRows>
    </Section>
  )
}

/** A project's latest contests, if it has had any. */
function Contests({ project_id }: { project_id: string }): ReactNode {
  const contests = useApi('listContests', { project_id, limit: LATEST_CONTESTS }).data?.items ?? []
  if (contests.length === 0) return null
  return (
    <Section title="Best of N">
      <ul aria-label="Contests" className="card divide-y overflow-hidden">
        {contests.map(({ id, text, kept_chat_id, created_at }) => (
          <LinkRow key={id} to={`/contests/${id}`} at={created_at}>
            <span className="flex-1 truncate font-medium">{text}</span>
            {kept_chat_id ? <Badge tone="good">one kept</Badge> : <Badge>undecided</Badge>}
          </LinkRow>
        ))}
      </ul>
    </Section>
  )
}

function LinkRow({ to, at, children }: { to: string; at: string; children: ReactNode }): ReactNode {
  return (
    <li>
      <Link to={to} className="flex min-h-11 items-center gap-3 px-3.5 hover:bg-sunken">
        {children}
        <span className="w-14 text-right text-soft text-xs">
          <Ago at={at} />
        </span>
      </Link>
    </li>
  )
}

/** Work that is in the project's store and in no chat, if there is any. */
function SetAside({ projectId }: { projectId: string }): ReactNode {
  const items = useApi('listSetAsideWork', { id: projectId }).data?.items ?? []
  if (items.length === 0) return null
  return (
    <Section title="Work to recover">
      <p className="text-soft">
        These files are in no chat, as happens after a start on an older copy of the database.
      </p>
      <ul aria-label="Work to recover" className="card divide-y overflow-hidden">
        {items.map((work) => (
          <li key={work.id} className="flex min-h-11 flex-wrap items-center gap-x-3 gap-y-1 px-3.5 py-1.5">
            <span className="min-w-0 flex-1 basis-48 truncate font-medium">
              {work.paths.slice(0, NAMED_PATHS).join(', ') || 'No unapplied changes'}
            </span>
            <span className="text-soft text-xs">
              {plural(work.paths.length, 'file')} · <Ago at={work.updated_at} />
            </span>
            <Button needs="write" look="quiet" onClick={() => drop(work)}>
              Drop
            </Button>
            <Button needs="write" onClick={() => recover(work)}>
              Make a chat
            </Button>
          </li>
        ))}
      </ul>
    </Section>
  )
}

async function recover({ id, project_id }: SetAsideWork): Promise<void> {
  const chat = await api.recoverWork({ id: project_id, work_id: id })
  storeChat(chat)
  go(`/chats/${chat.id}`)
  await refresh('listSetAsideWork')
}

async function drop({ id, project_id, paths }: SetAsideWork): Promise<void> {
  const text = `This deletes the work in ${plural(paths.length, 'file')} for good.`
  if (!(await confirm({ title: 'Drop this work?', text, action: 'Drop', danger: true }))) return
  await api.dropSetAsideWork({ id: project_id, work_id: id })
  await refresh('listSetAsideWork')
}
