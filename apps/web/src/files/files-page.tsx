import type { Chat } from '@tenuto/contracts'
import clsx from 'clsx'
import { FileCode, FilePlus, ListTree, Search } from 'lucide-react'
import { type KeyboardEvent, type ReactNode, useEffect, useRef } from 'react'
import { api, refresh, useApi } from '../daemon/api.ts'
import { attempt } from '../kit/attempt.ts'
import { IconButton } from '../kit/button.tsx'
import { askText } from '../kit/form.tsx'
import { isComposing } from '../kit/keys.tsx'
import { Segments } from '../kit/picker.tsx'
import { Empty, Loaded } from '../kit/states.tsx'
import { useCommands } from '../layout/commands.ts'
import { PageHeader, type PageProps } from '../layout/page.tsx'
import { Link, usePaneQuery, useTypedQuery } from '../layout/panes.tsx'
import { NameMatches, type Open, TextMatches, Tree } from './browser.tsx'
import { OpenFile } from './open-file.tsx'

export default function FilesPage({ id }: PageProps): ReactNode {
  return <Loaded query={useApi('getChat', { id })}>{(chat) => <Files chat={chat} />}</Loaded>
}

/** A narrow pane shows the list or the file, and a wide one both. */
function Files({ chat }: { chat: Chat }): ReactNode {
  const { id } = chat
  const [{ path, line, search = '', in: scope }, setQuery] = usePaneQuery()
  const [typed, type] = useTypedQuery('search')
  const box = useRef<HTMLInputElement>(null)
  useEffect(() => {
    if (!path) box.current?.focus()
  }, [path])
  const open: Open = (path, line) => setQuery({ path, line: String(line ?? 1) })
  const openFirst = (event: KeyboardEvent): void => {
    if (event.key !== 'Enter' || scope || isComposing(event)) return
    void attempt(async () => {
      const [first] = (await api.findFiles({ id: chat.project_id, chat_id: id, search: typed, limit: 1 })).items
      if (first) open(first.path)
    })
  }
  const showList = (): void => setQuery({ path: undefined, line: undefined })
  const create = (): void =>
    askText({
      title: 'New file',
      label: 'Path',
      action: 'Create',
      onSubmit: async (path) => {
        await api.saveFile({ id, path, text: '', digest: null })
        await refresh('listFolder', { id })
        open(path)
      },
    })
  useCommands('Files', [
    {
      title: 'Find a file',
      icon: Search,
      keys: 'mod+p',
      run: () => (box.current?.checkVisibility() ? box.current.select() : showList()),
    },
  ])
  const list = { chat, current: path, onOpen: open }
  const actions = (
    <>
      {path && <IconButton icon={ListTree} label="Show the files" onClick={showList} className="@3xl:hidden" />}
      {chat.access === 'write' && <IconButton needs="write" icon={FilePlus} label="New file" onClick={create} />}
    </>
  )
  const toChat = (
    <Link to={`/chats/${id}`} className="w-0 max-w-max grow truncate text-soft hover:underline">
      {chat.title || 'New chat'}
    </Link>
  )
  return (
    <>
      <PageHeader title="Files" projectId={chat.project_id} detail={toChat} actions={actions} />
      <div className="flex min-h-0 flex-1">
        <nav
          aria-label="Files"
          className={clsx('flex min-w-0 flex-col @max-3xl:flex-1 @3xl:w-72 @3xl:border-r', path && '@max-3xl:hidden')}
        >
          <div className="flex items-center gap-2 border-b p-2">
            <input
              ref={box}
              type="search"
              aria-label="Find"
              placeholder="Find…"
              maxLength={500}
              value={typed}
              onChange={({ target }) => type(target.value)}
              onKeyDown={openFirst}
              className="field min-w-0"
            />
            <Segments
              label="Find by"
              value={scope ? 'text' : 'name'}
              options={{ name: 'Name', text: 'Text' }}
              onChange={(by) => setQuery({ in: by === 'text' ? by : undefined })}
            />
          </div>
          <div className="min-h-0 flex-1 overflow-y-auto p-1.5">
            {!search ? (
              <Tree {...list} />
            ) : scope ? (
              <TextMatches {...list} search={search} />
            ) : (
              <NameMatches {...list} search={search} />
            )}
          </div>
        </nav>
        <div className={clsx('flex min-w-0 flex-1 flex-col', !path && '@max-3xl:hidden')}>
          {path ? (
            <OpenFile key={path} chat={chat} path={path} line={Number(line) || undefined} />
          ) : (
            <Empty icon={FileCode} title="Pick a file">
              What you save is among this chat's changes until you apply it.
            </Empty>
          )}
        </div>
      </div>
    </>
  )
}
