import { Command } from 'cmdk'
import { FolderGit2, Search, TextSearch } from 'lucide-react'
import { type ReactNode, useState } from 'react'
import { useApi } from '../daemon/api.ts'
import { chatTitle, runTitle, useProjects } from '../daemon/project-feed.ts'
import { attempt } from '../kit/attempt.ts'
import { Dialog, useCloseDialog } from '../kit/dialog.tsx'
import { Keys } from '../kit/keys.tsx'
import { chatStatus, StatusIcon } from '../kit/status.tsx'
import { currentCommands } from '../layout/commands.ts'
import { go } from '../layout/panes.tsx'
import { pathOf, snippetOf, useTypedSearch } from '../memory/typed-search.ts'

interface Entry {
  id: string
  group: string
  title: string
  icon: ReactNode
  aside?: ReactNode
  /** The page that it opens, for an entry that is not a command. */
  path?: string
  run?(): unknown
}

export function Palette(): ReactNode {
  const close = useCloseDialog()
  const [search, setSearch] = useState('')
  const [selected, setSelected] = useState('')
  const entries = useEntries(search)
  const current = entries.find((entry) => entry.id === selected) ?? entries[0]
  const choose = (entry: Entry, beside = false): void => {
    close()
    if (entry.path) go(entry.path, beside ? 'beside' : 'main')
    else setTimeout(() => void attempt(() => entry.run?.()))
  }
  return (
    <Dialog title="Command palette" bare>
      <Command
        label="Search chats and commands"
        loop
        shouldFilter={false}
        vimBindings={false}
        value={current?.id ?? ''}
        onValueChange={setSelected}
        onKeyDown={(event) => {
          if (event.key !== 'Enter' || !event.shiftKey || !current) return
          event.preventDefault()
          choose(current, true)
        }}
      >
        <div className="flex items-center gap-2.5 border-b px-4">
          <Search className="text-soft" />
          <Command.Input
            value={search}
            onValueChange={setSearch}
            placeholder="Search chats and commands…"
            className="h-12 flex-1 text-base outline-none"
          />
        </div>
        <Command.List className="max-h-[min(24rem,60vh)] overflow-y-auto p-1.5">
          {[...new Set(entries.map((entry) => entry.group))].map((group) => (
            <Command.Group key={group} heading={group}>
              {entries
                .filter((entry) => entry.group === group)
                .map((entry) => (
                  <Command.Item key={entry.id} value={entry.id} onSelect={() => choose(entry)} className="option py-2">
                    <span className="flex w-4 justify-center text-soft">{entry.icon}</span>
                    <span className="flex-1 truncate">{entry.title}</span>
                    <span className="text-soft text-xs">{entry.aside}</span>
                  </Command.Item>
                ))}
            </Command.Group>
          ))}
        </Command.List>
        {entries.length === 0 && <p className="px-4 pb-5 text-soft">Nothing matches. Try fewer words.</p>}
        <p className="flex items-center gap-1.5 border-t px-4 py-2 text-soft text-xs pointer-coarse:hidden">
          <Keys keys="enter" /> Open <span className="w-2" /> <Keys keys="shift+enter" /> Open beside
        </p>
      </Command>
    </Dialog>
  )
}

function useEntries(search: string): Entry[] {
  const [commands] = useState(currentCommands)
  const said = useSaid(search)
  const projects = useProjects() ?? []
  const chatQuery = { search: search.trim().slice(0, 200) || undefined, titles_only: true, limit: search ? 20 : 5 }
  const chats = useApi('listChats', chatQuery, { placeholderData: (last) => last, staleTime: 0 }).data?.items ?? []
  const runs = useApi('listRuns', { limit: 50 }).data?.items ?? []
  const place = (group: string, path: string, title: string, icon: ReactNode, projectId?: string): Entry => {
    return { id: path, group, path, title, icon, aside: projects.find(({ id }) => id === projectId)?.name }
  }
  const entries: Entry[] = [
    ...commands.map(({ group, title, icon: Icon, keys, run }) => {
      return { id: `${group} ${title}`, group, title, icon: <Icon />, aside: keys && <Keys keys={keys} />, run }
    }),
    ...chats.map((chat) =>
      place('Chats', `/chats/${chat.id}`, chatTitle(chat), <StatusIcon status={chatStatus(chat)} />, chat.project_id),
    ),
    ...(search ? runs : runs.slice(0, 3)).map((run) =>
      place('Runs', `/runs/${run.id}`, runTitle(run), <StatusIcon status={run.status} />, run.project_id),
    ),
    ...projects.map((project) => place('Projects', `/projects/${project.id}`, project.name, <FolderGit2 />)),
  ]
  // With nothing typed, the palette is for switching chats.
  if (!search) return entries.sort((a, b) => Number(b.group === 'Chats') - Number(a.group === 'Chats'))
  const words = search.toLowerCase().split(/\s+/)
  return [...entries.filter((entry) => words.every((word) => entry.title.toLowerCase().includes(word))), ...said]
}

/** What was said in any chat, and what was remembered. */
function useSaid(query: string): Entry[] {
  const hits = useTypedSearch({ query, all_projects: true, limit: 12 }).data?.items ?? []
  return (query.trim() ? hits : [])
    .filter((hit) => hit.explanation.terms.length > 0)
    .map((hit) => ({
      id: hit.id,
      group: 'In chats and memory',
      title: snippetOf(hit),
      icon: <TextSearch />,
      aside: <span className="block max-w-32 truncate">{hit.title}</span>,
      path: pathOf(hit) ?? `/memory?${new URLSearchParams({ project: 'all', view: 'Search', search: query })}`,
    }))
}
