import clsx from 'clsx'
import { ArrowLeft, PanelLeft, X } from 'lucide-react'
import { type ReactNode, useEffect, useRef } from 'react'
import { IconButton } from '../kit/button.tsx'
import { Scroller } from '../kit/fold.tsx'
import { isPhone } from '../kit/phone.ts'
import { useArrivalFocus } from './arrival-focus.ts'
import { useAttention } from './attention.ts'
import { closePane, useLayout, usePane, usePanePaths } from './panes.tsx'
import { usePreferences } from './preferences.ts'

interface PageHeaderProps {
  title: string
  /** Before and after the title. */
  icon?: ReactNode
  detail?: ReactNode
  actions?: ReactNode
  /** Names the project that a new chat or flow would start in. */
  projectId?: string
}

/** The bar on top of every page. That of the first pane also names the browser's tab. */
export function PageHeader({ title, icon, detail, actions, projectId }: PageHeaderProps): ReactNode {
  const { side } = usePane()
  const { beside } = usePanePaths()
  const sidebar = usePreferences((preferences) => preferences.sidebar)
  useEffect(() => {
    if (side !== 'main') return
    useAttention.setState({ title })
    if (projectId) usePreferences.setState({ projectId })
  }, [side, title, projectId])

  return (
    <header className="flex h-12 shrink-0 items-center gap-1.5 border-b px-2 md:pl-4">
      {side === 'main' ? (
        <IconButton
          icon={PanelLeft}
          label="Show sidebar"
          onClick={toggleSidebar}
          className={clsx(sidebar && 'md:hidden')}
        />
      ) : (
        <IconButton icon={ArrowLeft} label="Back" onClick={() => closePane(side)} className="lg:hidden" />
      )}
      <div className="flex min-w-0 flex-1 items-center gap-2">
        {icon}
        <h1 className="min-w-12 truncate font-semibold">{title}</h1>
        {detail}
      </div>
      {actions}
      {beside && <IconButton icon={X} label="Close pane" onClick={() => closePane(side)} className="max-lg:hidden" />}
    </header>
  )
}

/** A header, and a column that scrolls. Its children are usually `Section`s. */
export function Page({ children, ...header }: PageHeaderProps & { children: ReactNode }): ReactNode {
  const scroller = useRef<HTMLElement>(null)
  useArrivalFocus(scroller)
  return (
    <>
      <PageHeader {...header} />
      <Scroller ref={scroller} label={`Content of ${header.title}`} className="flex-1">
        <div className="mx-auto flex max-w-4xl flex-col gap-7 p-4 pb-12 @2xl:p-8">{children}</div>
      </Scroller>
    </>
  )
}

export function toggleSidebar(): void {
  if (isPhone()) useLayout.setState(({ drawer }) => ({ drawer: !drawer }))
  else usePreferences.setState(({ sidebar }) => ({ sidebar: !sidebar }))
}

/** The parameters in a page's path. */
export interface PageProps {
  id: string
  taskId?: string
  terminalId?: string
}
