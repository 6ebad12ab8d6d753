import type { DevServer } from '@tenuto/contracts'
import { ExternalLink, Play, RotateCw, Square } from 'lucide-react'
import { type ReactNode, useReducer } from 'react'
import { api, refresh, useApi } from '../daemon/api.ts'
import { Button, IconButton } from '../kit/button.tsx'
import { Fold, Output } from '../kit/fold.tsx'
import { Callout, Empty, Loaded } from '../kit/states.tsx'
import { PageHeader, type PageProps } from '../layout/page.tsx'
import { Link } from '../layout/panes.tsx'

/** The page that the project's dev command serves, with its log. */
export default function DevPage({ id }: PageProps): ReactNode {
  const chat = useApi('getChat', { id }).data
  const server = useApi('getDevServer', { id }, { refetchInterval: 1000 })
  const [loads, reload] = useReducer((count: number) => count + 1, 0)
  const { status, url } = server.data ?? {}
  const running = status === 'running'
  // From another machine, the daemon's goes by the name that this page was reached by.
  const address = /^(127\.|\[::1\])/.test(location.hostname)
    ? (url ?? undefined)
    : url?.replace('localhost', location.hostname)
  const toggle = async (): Promise<void> => {
    await (running ? api.stopDevServer : api.startDevServer)({ id })
    await refresh('getDevServer', { id })
  }
  const link = address && (
    <a
      href={address}
      target="_blank"
      rel="noopener noreferrer"
      aria-label={`Open ${address} in a new tab`}
      className="link flex min-w-0 items-center gap-1 text-xs @max-md:p-2.5"
    >
      <span className="truncate @max-md:hidden">{address}</span>
      <ExternalLink className="size-3" />
    </a>
  )
  const actions = status && status !== 'not_configured' && (
    <>
      {running && <IconButton icon={RotateCw} label="Load the page again" onClick={reload} />}
      <Button needs="write" icon={running ? Square : Play} onClick={toggle}>
        {running ? 'Stop' : 'Start'}
      </Button>
    </>
  )
  return (
    <>
      <PageHeader title="Dev server" projectId={chat?.project_id} detail={link} actions={actions} />
      <Loaded query={server}>
        {(dev) =>
          dev.status === 'not_configured' ? (
            <Empty icon={Play} title="This project has no dev command">
              Give it one in{' '}
              <Link to={`/projects/${chat?.project_id}/settings`} className="link">
                the project's settings
              </Link>
              . It runs in this chat's copy of the code, with a free port in $PORT.
            </Empty>
          ) : (
            <>
              <Served key={loads} dev={dev} address={address} />
              <Fold
                summary={<span className="text-soft">Log</span>}
                open={!dev.listening}
                className="shrink-0 border-t"
              >
                <Output label="Log" text={dev.log || 'No output yet.'} />
              </Fold>
            </>
          )
        }
      </Loaded>
    </>
  )
}

function Served({ dev, address }: { dev: DevServer; address?: string }): ReactNode {
  const { status, command, exit_code, listening } = dev
  if (listening && location.protocol === 'http:') {
    return (
      <iframe
        title="The dev server's page"
        src={address}
        sandbox="allow-scripts allow-same-origin allow-forms allow-modals allow-popups"
        className="min-h-0 flex-1 bg-[Canvas]"
      />
    )
  }
  const running = listening
    ? 'A secure page cannot show a plain one. Open it by its link.'
    : 'It is running, and does not answer on its port yet.'
  const words = {
    running,
    exited: `It has ended${exit_code === null ? '' : `, with exit code ${exit_code}`}.`,
    stopped: 'It is not running.',
    not_configured: '',
  }
  return (
    <div className="grid flex-1 content-start gap-3 p-4">
      <code className="output">{command}</code>
      <Callout tone={exit_code ? 'bad' : 'accent'}>{words[status]}</Callout>
    </div>
  )
}
