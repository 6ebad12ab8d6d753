import type { Chat } from '@tenuto/contracts'
import clsx from 'clsx'
import { ChevronRight } from 'lucide-react'
import { type ReactNode, useState } from 'react'
import { ALL, useApi } from '../daemon/api.ts'
import { Button } from '../kit/button.tsx'
import { Loaded } from '../kit/states.tsx'

export type Open = (path: string, line?: number) => void

interface ListProps {
  chat: Chat
  current: string | undefined
  onOpen: Open
}

const ROW =
  'flex min-h-6.5 w-full items-center gap-1 rounded-md px-2 text-left hover:bg-hover aria-[current=true]:bg-accent-wash pointer-coarse:min-h-10'
const KEEP_LAST = { placeholderData: <Data,>(last: Data) => last }

/** One folder, whose own folders are read as they are opened. `prefix` is empty or ends in a slash. */
export function Tree({ prefix = '', cursor, ...list }: ListProps & { prefix?: string; cursor?: string }): ReactNode {
  const { chat, current, onOpen } = list
  const folder = useApi(
    'listFolder',
    { id: chat.id, path: prefix, cursor, ...ALL },
    { ...KEEP_LAST, version: chat.updated_at },
  )
  const [toggled, setToggled] = useState<Record<string, boolean>>({})
  const [more, setMore] = useState(false)
  return (
    <Loaded query={folder}>
      {({ items, next_cursor }) => (
        <>
          <ul className={clsx(prefix && 'ml-3')}>
            {items.map(({ name, is_folder }) => {
              const path = prefix + name
              const open = toggled[name] ?? current?.startsWith(`${path}/`) ?? false
              return (
                <li key={name}>
                  <button
                    type="button"
                    aria-expanded={is_folder ? open : undefined}
                    aria-current={path === current}
                    onClick={() => (is_folder ? setToggled({ ...toggled, [name]: !open }) : onOpen(path))}
                    className={ROW}
                  >
                    <ChevronRight
                      className={clsx('size-3.5 text-soft', open && 'rotate-90', !is_folder && 'invisible')}
                    />
                    <span className="truncate">{name}</span>
                  </button>
                  {is_folder && open && <Tree {...list} prefix={`${path}/`} />}
                </li>
              )
            })}
          </ul>
          {next_cursor &&
            (more ? (
              <Tree {...list} prefix={prefix} cursor={next_cursor} />
            ) : (
              <Button onClick={() => setMore(true)}>More</Button>
            ))}
        </>
      )}
    </Loaded>
  )
}

export function NameMatches({ chat, current, onOpen, search }: ListProps & { search: string }): ReactNode {
  return (
    <Loaded query={useApi('findFiles', { id: chat.project_id, chat_id: chat.id, search, limit: 50 }, KEEP_LAST)}>
      {({ items }) =>
        items.length === 0 ? (
          <p className="p-2 text-soft">No file has such a name.</p>
        ) : (
          items.map(({ path }) => (
            <button
              key={path}
              type="button"
              aria-current={path === current}
              onClick={() => onOpen(path)}
              className={clsx(ROW, 'wrap-anywhere')}
            >
              {path}
            </button>
          ))
        )
      }
    </Loaded>
  )
}

export function TextMatches({ chat, onOpen, search }: ListProps & { search: string }): ReactNode {
  return (
    <Loaded query={useApi('searchFiles', { id: chat.id, text: search }, { ...KEEP_LAST, version: chat.updated_at })}>
      {({ items, is_cut }) => (
        <>
          {items.map(({ path, line, text }) => (
            <button
              key={`${path}:${line}`}
              type="button"
              onClick={() => onOpen(path, line)}
              className={clsx(ROW, 'flex-col items-stretch! gap-0! py-1')}
            >
              <span className="truncate text-soft text-xs">{`${path}:${line}`}</span>
              <code className="truncate text-xs">{text}</code>
            </button>
          ))}
          {(items.length === 0 || is_cut) && (
            <p className="p-2 text-soft">
              {is_cut ? 'There are more. Search for a longer text.' : 'No file holds that.'}
            </p>
          )}
        </>
      )}
    </Loaded>
  )
}
