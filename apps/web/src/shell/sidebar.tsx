import type { Project } from '@tenuto/contracts'
import clsx from 'clsx'
import { ChevronRight, Columns2, FileDiff, FolderPlus, Plus, Search, SunMoon } from 'lucide-react'
import { type ReactNode, useState } from 'react'
import { ChecksMark } from '../checks/checks-mark.tsx'
import { useApi } from '../daemon/api.ts'
import { useMe } from '../daemon/me.ts'
import { chatTitle, runTitle, useChats, useProjects } from '../daemon/project-feed.ts'
import { Button, IconButton } from '../kit/button.tsx'
import { openDialog } from '../kit/dialog.tsx'
import { plural } from '../kit/format.tsx'
import { Keys } from '../kit/keys.tsx'
import { Badge } from '../kit/states.tsx'
import { chatStatus, runStatus, StatusIcon } from '../kit/status.tsx'
import { useAttention } from '../layout/attention.ts'
import { go, Link, usePanePaths } from '../layout/panes.tsx'
import { toggleTheme } from '../layout/preferences.ts'
import { startChat } from '../layout/start-chat.ts'
import { openAddProject } from '../projects/add-project.tsx'
import { usePageLinks } from './page-links.ts'
import { Palette } from './palette.tsx'

const RECENT_CHATS = 12
const RECENT_RUNS = 4

export function Sidebar(): ReactNode {
  const projects = useProjects()
  const links = usePageLinks()
  const me = useMe().data
  return (
    <nav aria-label="Sidebar" className="flex h-full w-full flex-col">
      <div className="flex h-12 shrink-0 items-center gap-0.5 pr-2 pl-4 md:mt-2">
        <img src="/icon.svg" alt="" className="mr-1.5 size-5" />
        <span className="mr-auto font-semibold text-base tracking-tight">Tenuto</span>
        <IconButton icon={SunMoon} label="Switch theme" onClick={toggleTheme} />
        <IconButton needs="admin" icon={FolderPlus} label="Add a project" onClick={openAddProject} />
      </div>
      <Button
        look="outline"
        icon={Search}
        onClick={() => void openDialog(<Palette />)}
        className="mx-2 pr-1! text-soft"
      >
        <span className="flex-1 text-left font-normal">Search</span>
        <Keys keys="mod+k" />
      </Button>
      <div data-places className="relative flex-1 overflow-y-auto p-2">
        {projects?.map((project) => (
          <ProjectGroup key={project.id} project={project} />
        ))}
        {projects?.length === 0 && <p className="p-2 text-soft">No projects yet.</p>}
      </div>
      <ul className="p-2">
        {links.map(({ path, icon: Icon, title }) => (
          <Row key={path} to={path} icon={<Icon />} title={title}>
            {path === '/account' && <span className="max-w-28 truncate text-soft text-xs">{me?.name}</span>}
          </Row>
        ))}
      </ul>
    </nav>
  )
}

function ProjectGroup({ project }: { project: Project }): ReactNode {
  const [open, setOpen] = useState(true)
  const chats = useChats(project.id) ?? []
  const runs = useApi('listRuns', { project_id: project.id }).data?.items ?? []
  const shown = chats.filter((chat, at) => at < RECENT_CHATS || chat.status !== 'idle' || chat.changed_files > 0)
  const path = `/projects/${project.id}`
  return (
    <section aria-label={project.name} className="mt-2 mb-3">
      <div className="flex items-center">
        <Button
          look="quiet"
          icon={ChevronRight}
          aria-label={`Chats of ${project.name}`}
          aria-expanded={open}
          onClick={() => setOpen(!open)}
          className="bg-transparent! *:size-3.5 aria-expanded:*:rotate-90"
        />
        <Link to={path} title={project.path} className="min-w-0 flex-1 truncate pl-0.5 font-semibold leading-control">
          {project.name}
        </Link>
        {project.missing && <Badge tone="bad">moved</Badge>}
        {!open && chats.some((chat) => chat.status === 'needs_you') && <StatusIcon status="needs_you" />}
        <IconButton
          needs="write"
          icon={Plus}
          label={`New chat in ${project.name}`}
          keys="c"
          onClick={() => startChat(project.id)}
        />
      </div>
      {open && (
        <ul className="flex flex-col gap-px">
          {shown.map((chat) => (
            <Row
              key={chat.id}
              to={`/chats/${chat.id}`}
              icon={<StatusIcon status={chatStatus(chat)} />}
              title={chatTitle(chat)}
            >
              <ChecksMark chat={chat} />
              {chat.changed_files > 0 && (
                <span
                  role="img"
                  aria-label={`${plural(chat.changed_files, 'file')} to review`}
                  className="flex items-center gap-0.5 text-accent text-xs tabular-nums"
                >
                  <FileDiff className="size-3" />
                  {chat.changed_files}
                </span>
              )}
            </Row>
          ))}
          {runs
            .filter((run, at) => at < RECENT_RUNS || run.status === 'running')
            .map((run) => (
              <Row
                key={run.id}
                to={`/runs/${run.id}`}
                icon={<StatusIcon status={runStatus(run)} />}
                title={runTitle(run)}
              >
                <span className="text-soft text-xs">flow</span>
              </Row>
            ))}
          {shown.length < chats.length && <Row to={path} icon={null} title={`All ${chats.length} chats…`} />}
        </ul>
      )}
    </section>
  )
}

function Row(props: { to: string; icon: ReactNode; title: string; children?: ReactNode }): ReactNode {
  const { to, icon, title, children } = props
  const { main, beside } = usePanePaths()
  const unseen = useAttention((attention) => attention.unseen[to])
  const current = main === to || main.startsWith(`${to}/`)
  return (
    <li className="group relative">
      <Link
        to={to}
        aria-current={current ? 'page' : undefined}
        className={clsx(
          'flex h-control items-center gap-2 rounded-md px-1.5 group-hover:bg-hover md:min-h-7.5',
          current || beside === to || unseen ? 'text-ink' : 'text-soft',
          current && 'bg-hover',
          unseen && 'font-semibold',
        )}
      >
        <span className="flex w-4 shrink-0 justify-center">{icon}</span>
        <span className="flex-1 truncate">{title}</span>
        {children}
      </Link>
      {!current && (
        <IconButton
          icon={Columns2}
          label="Open beside"
          tabIndex={-1}
          onClick={() => go(to, 'beside')}
          className="invisible absolute top-px right-0 bg-hover lg:group-hover:visible"
        />
      )}
    </li>
  )
}

/** Opens the chat or run that is `step` rows from the current one. */
export function stepThroughSidebar(step: number): void {
  const links = [...document.querySelectorAll<HTMLAnchorElement>('[data-places] li a')]
  const at = links.findIndex((link) => link.hasAttribute('aria-current'))
  links.at(at < 0 ? 0 : (at + step) % links.length)?.click()
}
