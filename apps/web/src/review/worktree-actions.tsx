import type { Chat } from '@tenuto/contracts'
import { Code, FolderOpen, Play, Square } from 'lucide-react'
import type { ReactNode } from 'react'
import { toast } from 'sonner'
import { api, refresh, useApi } from '../daemon/api.ts'
import { Button } from '../kit/button.tsx'
import { CommandLine, copyText } from '../kit/copy.tsx'
import { Dialog, openDialog } from '../kit/dialog.tsx'
import { Output } from '../kit/fold.tsx'
import type { Action } from '../kit/menu.tsx'
import { Badge, Loaded } from '../kit/states.tsx'
import { usePreferences } from '../layout/preferences.ts'

/** The ways to try a chat's work before it is applied. */
export function worktreeActions({ id, status, access }: Chat): Action[] {
  const hidden = status === 'archived' || access === 'read_only'
  const copyPath = async (): Promise<void> => {
    await copyText((await api.openWorktree({ id })).path)
    toast.success('The path was copied.')
  }
  return [
    { title: 'Open in editor', icon: Code, hidden, run: () => openInEditor(id) },
    { title: "Copy the worktree's path", icon: FolderOpen, hidden, run: copyPath },
    { title: 'Dev server…', icon: Play, hidden, run: () => openDialog(<DevServer id={id} />) },
  ]
}

/** Opens the chat's worktree, or one file in it. */
export async function openInEditor(id: string, file?: string): Promise<void> {
  const { path } = await api.openWorktree({ id })
  const segments = (file ? `${path}/${file}` : path).split('/').map(encodeURIComponent)
  location.assign(`${usePreferences.getState().editor}://file${segments.join('/')}`)
}

function DevServer({ id }: { id: string }): ReactNode {
  const toggle = async (running: boolean): Promise<void> => {
    await (running ? api.stopDevServer : api.startDevServer)({ id })
    await refresh('getDevServer', { id })
  }
  return (
    <Dialog title="Dev server" wide>
      <Loaded query={useApi('getDevServer', { id }, { refetchInterval: 1000 })}>
        {({ status, command, url, exit_code, log }) =>
          status === 'not_configured' ? (
            <>
              <p className="text-soft">
                Name a command in the project's .tenuto/config.toml, and trust the project. It runs in this chat's
                worktree, with a free $PORT.
              </p>
              <CommandLine text={'dev = "npm run dev -- --port $PORT"'} />
            </>
          ) : (
            <>
              <div className="flex flex-wrap items-center gap-3">
                <Badge tone={status === 'running' ? 'good' : exit_code ? 'bad' : 'plain'}>
                  {status} {exit_code !== null && `with ${exit_code}`}
                </Badge>
                <code className="output flex-1">{command}</code>
                {status === 'running' && url && (
                  <a href={url} target="_blank" rel="noopener noreferrer" className="link">
                    {url}
                  </a>
                )}
                <Button icon={status === 'running' ? Square : Play} onClick={() => toggle(status === 'running')}>
                  {status === 'running' ? 'Stop' : 'Start'}
                </Button>
              </div>
              <Output label="Log" text={log || 'No output yet.'} className="card" />
            </>
          )
        }
      </Loaded>
    </Dialog>
  )
}
