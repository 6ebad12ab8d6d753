import { messageOf } from '@tenuto/contracts'
import clsx from 'clsx'
import {
  ArrowDown,
  ArrowUp,
  CircleAlert,
  FolderPlus,
  Keyboard,
  LoaderCircle,
  PanelLeft,
  Plus,
  Search,
  SearchX,
  SunMoon,
  Workflow,
  X,
} from 'lucide-react'
import { Dialog } from 'radix-ui'
import { Component, type ReactNode, useEffect, useState } from 'react'
import { Route, Switch } from 'wouter'
import { useApi } from '../daemon/api.ts'
import { useConnection, useLiveConnection } from '../daemon/live.ts'
import { useProjectFeed, useProjects } from '../daemon/project-feed.ts'
import { openLauncher } from '../flows/launch.tsx'
import { Button } from '../kit/button.tsx'
import { Dialogs, openDialog } from '../kit/dialog.tsx'
import { allows, useRole } from '../kit/rights.ts'
import { Empty } from '../kit/states.tsx'
import { noticeFrame, useTabTitle } from '../layout/attention.ts'
import { GENERAL, useCommands, useShortcuts } from '../layout/commands.ts'
import { PageHeader, toggleSidebar } from '../layout/page.tsx'
import { closePane, go, PaneSide, type Side, useLayout, usePane, usePanePaths } from '../layout/panes.tsx'
import { toggleTheme, usePreferences } from '../layout/preferences.ts'
import { startChat, useCurrentProject } from '../layout/start-chat.ts'
import { openAddProject } from '../projects/add-project.tsx'
import { usePageLinks } from './page-links.ts'
import { PAGES } from './pages.ts'
import { Palette } from './palette.tsx'
import { ShortcutSheet } from './shortcut-sheet.tsx'
import { Sidebar, stepThroughSidebar } from './sidebar.tsx'

/** A connection that is back within this time shows no banner. */
const QUIET_MS = 800

export function Shell(): ReactNode {
  const { main, beside } = usePanePaths()
  const sidebar = usePreferences((preferences) => preferences.sidebar)
  const projects = useProjects()
  useLiveConnection()
  useGeneralCommands()
  useShortcuts()
  return (
    <div className="grid h-dvh grid-cols-[auto_minmax(0,1fr)] grid-rows-[auto_minmax(0,1fr)] overflow-clip">
      <button
        type="button"
        onClick={() => document.querySelector('main')?.focus()}
        className="popup fixed top-2 left-2 not-focus:sr-only px-3 py-2 focus:outline-solid"
      >
        Skip to the page
      </button>
      <SettingsBanner />
      <div className={clsx('row-start-2 w-62 max-md:hidden', !sidebar && 'hidden')}>
        <Sidebar />
      </div>
      <main
        tabIndex={-1}
        className={clsx('col-start-2 row-start-2 flex gap-2 outline-none md:p-2', sidebar && 'md:pl-0')}
      >
        <Pane side="main" path={main} className={clsx(beside && 'max-lg:hidden')} />
        {beside && <Pane side="beside" path={beside} className={clsx(beside.includes('/changes') && 'grow-[1.3]')} />}
      </main>
      {projects?.map(({ id }) => (
        <ProjectFeed key={id} id={id} />
      ))}
      <Drawer />
      <ConnectionBanner />
      <Dialogs />
    </div>
  )
}

function Pane({ side, path, className }: { side: Side; path: string; className: string }): ReactNode {
  const { role } = useRole()
  const activate = (): void => useLayout.setState({ active: side })
  return (
    <section
      aria-label={side === 'main' ? 'First pane' : 'Second pane'}
      onFocusCapture={activate}
      onPointerDownCapture={activate}
      className={clsx(
        '@container flex min-w-0 flex-1 flex-col overflow-clip bg-page md:rounded-lg md:border',
        className,
      )}
    >
      <PaneSide value={side}>
        <CrashBoundary key={path}>
          <Switch location={path}>
            {PAGES.filter(({ needs }) => allows(role, needs)).map(({ path, page: Page }) => (
              <Route key={path} path={path}>
                {(params) => <Page id="" {...params} />}
              </Route>
            ))}
            <Route>
              <PageHeader title="Not found" />
              <Empty icon={SearchX} title="There is no such page">
                Check the address, or pick a chat in the sidebar.
              </Empty>
            </Route>
          </Switch>
        </CrashBoundary>
      </PaneSide>
    </section>
  )
}

function useGeneralCommands(): void {
  const project = useCurrentProject()
  const pane = usePane()
  const links = usePageLinks()
  const { beside } = usePanePaths()
  useCommands(GENERAL, [
    {
      title: 'New chat',
      needs: 'write',
      icon: Plus,
      keys: 'c',
      once: true,
      hidden: !project,
      run: () => project && startChat(project.id),
    },
    {
      title: 'Launch a flow',
      needs: 'write',
      icon: Workflow,
      keys: 'f',
      hidden: !project,
      run: () => project && openLauncher({ pane, projectId: project.id }),
    },
    { title: 'Add a project', needs: 'admin', icon: FolderPlus, run: openAddProject },
    ...links.map(({ path, title, icon }) => ({ title: `Go to ${title}`, icon, run: () => go(path) })),
    { title: 'Switch theme', icon: SunMoon, run: toggleTheme },
    { title: 'Show or hide the sidebar', icon: PanelLeft, keys: 'mod+b', run: toggleSidebar },
    { title: 'Close the second pane', icon: X, keys: '\\', hidden: !beside, run: () => closePane('beside') },
    { title: 'Next in the sidebar', icon: ArrowDown, keys: ']', run: () => stepThroughSidebar(1) },
    { title: 'Previous in the sidebar', icon: ArrowUp, keys: '[', run: () => stepThroughSidebar(-1) },
    { title: 'Keyboard shortcuts', icon: Keyboard, keys: '?', run: () => openDialog(<ShortcutSheet />) },
    { title: 'Search', icon: Search, keys: 'mod+k', run: () => openDialog(<Palette />) },
  ])
}

function ProjectFeed({ id }: { id: string }): ReactNode {
  useProjectFeed(id, noticeFrame)
  return null
}

function Drawer(): ReactNode {
  const open = useLayout((layout) => layout.drawer)
  return (
    <Dialog.Root open={open} onOpenChange={(drawer) => useLayout.setState({ drawer })}>
      <Dialog.Portal>
        <Dialog.Overlay className="fixed inset-0 z-40 bg-scrim" />
        <Dialog.Content aria-describedby={undefined} className="fixed inset-y-0 left-0 z-40 w-76 bg-frame shadow-pop">
          <Dialog.Title className="sr-only">Projects and chats</Dialog.Title>
          <Sidebar />
        </Dialog.Content>
      </Dialog.Portal>
    </Dialog.Root>
  )
}

/** It may stay for long, so it takes room of its own and covers nothing. */
function SettingsBanner(): ReactNode {
  const { data } = useApi('getStatus', {}, { refetchInterval: 15_000, refetchOnWindowFocus: 'always' })
  if (!data?.settings_error) return null
  return (
    <p
      role="alert"
      className="col-span-2 line-clamp-8 whitespace-pre-wrap break-words border-warn border-b bg-page px-4 py-2 text-xs"
    >
      <strong className="text-warn">The last good settings are still in force.</strong> {data.settings_error}
    </p>
  )
}

function ConnectionBanner(): ReactNode {
  const open = useConnection((connection) => connection.state === 'open')
  const [lost, setLost] = useState(false)
  useTabTitle()
  useEffect(() => {
    const timer = setTimeout(() => setLost(!open), open ? 0 : QUIET_MS)
    return () => clearTimeout(timer)
  }, [open])
  return (
    <div role="status" className="pointer-events-none fixed inset-x-0 top-16 z-50 flex justify-center px-4">
      {lost && (
        <p className="popup flex items-center gap-2 rounded-full px-3 py-1.5 text-xs">
          <LoaderCircle className="size-3.5 animate-spin text-warn" />
          Reconnecting to Tenuto. Your work is safe.
        </p>
      )}
    </div>
  )
}

/** Keeps a page that cannot be drawn, as when its script went with an upgrade, from taking the whole app down. */
class CrashBoundary extends Component<{ children: ReactNode }, { problem: string | null }> {
  override state: { problem: string | null } = { problem: null }

  static getDerivedStateFromError(error: unknown): { problem: string } {
    return { problem: messageOf(error) }
  }

  override render(): ReactNode {
    if (this.state.problem === null) return this.props.children
    const reload = <Button onClick={() => location.reload()}>Reload</Button>
    return (
      <>
        <PageHeader title="Error" />
        <Empty icon={CircleAlert} title="This page could not be shown" actions={reload}>
          Your chats and drafts are safe. {this.state.problem}
        </Empty>
      </>
    )
  }
}
