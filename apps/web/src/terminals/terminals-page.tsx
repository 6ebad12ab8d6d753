import { fenced } from '@tenuto/contracts'
import type { Terminal } from '@xterm/xterm'
import clsx from 'clsx'
import { MessageSquareQuote, Plus, SquareTerminal, Trash2 } from 'lucide-react'
import { type ReactNode, useCallback, useRef } from 'react'
import { toast } from 'sonner'
import { changeDraft } from '../agents/draft.ts'
import { api, refresh, useApi } from '../daemon/api.ts'
import { Button, IconButton } from '../kit/button.tsx'
import { confirm } from '../kit/form.tsx'
import { Callout, Empty, Loaded } from '../kit/states.tsx'
import { PageHeader, type PageProps } from '../layout/page.tsx'
import { Link, usePane } from '../layout/panes.tsx'
import { chosenText, TerminalView } from './terminal-view.tsx'

/** What a phone's keyboard lacks. */
const KEYS = {
  Esc: '\x1b',
  Tab: '\t',
  'Ctrl-C': '\x03',
  'Ctrl-D': '\x04',
  '↑': '\x1b[A',
  '↓': '\x1b[B',
  '←': '\x1b[D',
  '→': '\x1b[C',
}

export default function TerminalsPage({ id, terminalId }: PageProps): ReactNode {
  const pane = usePane()
  const chat = useApi('getChat', { id }).data
  const terminals = useApi('listTerminals', { id }, { staleTime: 0 })
  const all = terminals.data?.items ?? []
  const current = all.find((each) => each.id === terminalId) ?? all.at(-1)
  const shown = useRef<Terminal>(null)
  const quoteButton = useRef<HTMLButtonElement>(null)
  const leave = useCallback(() => quoteButton.current?.focus(), [])

  const open = async (): Promise<void> => {
    const opened = await api.openTerminal({ id })
    await refresh('listTerminals', { id })
    pane.go(`/chats/${id}/terminals/${opened.id}`)
  }
  const close = async (): Promise<void> => {
    const question = { title: 'Close this terminal?', text: 'Whatever runs in it is ended.', action: 'Close it' }
    if (!current || (current.status === 'running' && !(await confirm(question)))) return
    await api.closeTerminal({ id: current.id }).finally(() => refresh('listTerminals', { id }))
  }
  const quote = (): void => {
    const output = shown.current && chosenText(shown.current)
    if (output) changeDraft(id, ({ text }) => ({ text: `${text}${text && '\n\n'}${fenced(output)}\n` }))
    toast(output ? 'It was added to your message.' : 'The terminal is empty.')
  }
  const actions = current && (
    <>
      <Button
        ref={quoteButton}
        look="quiet"
        icon={MessageSquareQuote}
        onClick={quote}
        title="What is selected, or else the screen"
      >
        <span className="@max-xl:sr-only">Add to message</span>
      </Button>
      <IconButton icon={Plus} label="New terminal" onClick={open} />
      <IconButton icon={Trash2} label="Close this terminal" onClick={close} />
    </>
  )
  const tabs = all.length > 1 && (
    <nav aria-label="Terminals" className="flex min-w-0 gap-1 overflow-x-auto">
      {all.map((each) => (
        <Link
          key={each.id}
          to={`/chats/${id}/terminals/${each.id}`}
          aria-label={`Terminal ${each.number}`}
          aria-current={each === current && 'page'}
          className={clsx(
            'flex size-control shrink-0 items-center justify-center rounded-md',
            each === current ? 'bg-hover' : 'text-soft',
          )}
        >
          {each.number}
        </Link>
      ))}
    </nav>
  )
  return (
    <>
      <PageHeader title="Terminal" projectId={chat?.project_id} detail={tabs} actions={actions} />
      <Loaded query={terminals}>
        {() =>
          current ? (
            <>
              <TerminalView key={current.id} id={current.id} shown={shown} onLeave={leave} />
              {current.status === 'ended' ? (
                <div className="p-2">
                  <Callout tone="accent" actions={<Button onClick={open}>Open another</Button>}>
                    This terminal has ended{current.exit_code ? `, with exit code ${current.exit_code}` : ''}.
                  </Callout>
                </div>
              ) : (
                <KeyBar onKey={(keys) => shown.current?.input(keys)} />
              )}
            </>
          ) : (
            <Empty
              icon={SquareTerminal}
              title="No terminal is open"
              actions={
                <Button look="primary" onClick={open}>
                  Open a terminal
                </Button>
              }
            >
              It runs in this chat's copy of the code, and goes on when you leave this page. What it writes is among the
              chat's changes.
            </Empty>
          )
        }
      </Loaded>
    </>
  )
}

function KeyBar({ onKey }: { onKey(keys: string): void }): ReactNode {
  return (
    <div className="flex shrink-0 gap-1 overflow-x-auto border-t px-2 py-1">
      <p className="text-soft text-xs pointer-coarse:hidden">Shift+Esc takes the keyboard out of the terminal.</p>
      {Object.entries(KEYS).map(([name, keys]) => (
        <Button
          key={name}
          className="not-pointer-coarse:hidden"
          onPointerDown={(event) => event.preventDefault()}
          onClick={() => onKey(keys)}
        >
          {name}
        </Button>
      ))}
    </div>
  )
}
