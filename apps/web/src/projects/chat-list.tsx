import { CHECKS_WORDS, type ChatOutcome, type FoundChat, OUTCOME_NAMES } from '@tenuto/contracts'
import { Archive } from 'lucide-react'
import { type ReactNode, useState } from 'react'
import { toast } from 'sonner'
import { AgentName } from '../agents/agent-name.tsx'
import { api, refresh, useApi } from '../daemon/api.ts'
import { chatTitle, SEARCH_LIMIT } from '../daemon/project-feed.ts'
import { Button } from '../kit/button.tsx'
import { Checkbox, confirm } from '../kit/form.tsx'
import { Ago, plural } from '../kit/format.tsx'
import { Segments } from '../kit/picker.tsx'
import { LoadedRows, Section } from '../kit/section.tsx'
import { Badge } from '../kit/states.tsx'
import { chatStatus, StatusIcon } from '../kit/status.tsx'
import { Link, useChoice, useTypedQuery } from '../layout/panes.tsx'
import { OutcomeBadge, useFreshOutcomes } from './outcome.tsx'

const OUTCOMES = { '': 'Any outcome', ...OUTCOME_NAMES }
const SHELVES = { open: 'Open', archived: 'Archived' }

export function ChatList({ project_id }: { project_id: string }): ReactNode {
  const [search, setSearch] = useTypedQuery('search')
  const [only, setOnly] = useChoice('outcome', OUTCOMES)
  const outcome = only || undefined
  const [shelf, setShelf] = useChoice('show', SHELVES)
  const [ticked, setTicked] = useState<string[]>([])
  const archived = shelf === 'archived'
  const query = { project_id, search: search.trim() || undefined, outcome, archived, limit: SEARCH_LIMIT }
  const chats = useApi('listChats', { ...query, refresh: false }, { placeholderData: (last) => last })
  useFreshOutcomes(project_id)
  const listed = archived ? [] : (chats.data?.items.map(({ id }) => id) ?? [])
  const chosen = listed.filter((id) => ticked.includes(id))
  const none = archived ? 'Nothing is archived.' : 'No chats yet. Start one with New chat.'
  const filters = (
    <>
      <input
        type="search"
        aria-label="Search titles and messages"
        placeholder="Search…"
        maxLength={200}
        value={search}
        onChange={(event) => setSearch(event.target.value)}
        className="field w-32 py-0 @xl:w-48"
      />
      <select
        aria-label="Outcome"
        value={only}
        onChange={({ target }) => setOnly(target.value as ChatOutcome)}
        className="field w-auto py-0"
      >
        {Object.entries(OUTCOMES).map(([value, name]) => (
          <option key={value} value={value}>
            {name}
          </option>
        ))}
      </select>
      <Segments label="Show" value={shelf} options={SHELVES} onChange={setShelf} />
    </>
  )
  return (
    <Section title="Chats" actions={filters}>
      <LoadedRows query={chats} empty={search || outcome ? 'No chat matches.' : none}>
        {(chat) => (
          <li key={chat.id} className="flex items-center hover:bg-sunken">
            {!archived && (
              <span className="flex pl-1.5">
                <Checkbox
                  needs="write"
                  aria-label={`Select ${chatTitle(chat)}`}
                  checked={chosen.includes(chat.id)}
                  onChange={({ target }) =>
                    setTicked(target.checked ? [...chosen, chat.id] : chosen.filter((id) => id !== chat.id))
                  }
                />
              </span>
            )}
            <ChatLink chat={chat} />
          </li>
        )}
      </LoadedRows>
      {listed.length > 0 && (
        <div className="flex items-center gap-3 pl-3.5 text-soft">
          <Checkbox
            needs="write"
            checked={chosen.length === listed.length}
            onChange={({ target }) => setTicked(target.checked ? listed : [])}
          >
            Select all
          </Checkbox>
          {chosen.length > 0 && (
            <Button icon={Archive} onClick={() => archive(project_id, chosen).then(setTicked)}>
              Archive {plural(chosen.length, 'chat')}
            </Button>
          )}
        </div>
      )}
      {chats.data?.next_cursor && <p className="text-soft">These are the latest. Search to find an older one.</p>}
    </Section>
  )
}

function ChatLink({ chat }: { chat: FoundChat }): ReactNode {
  const tone = chat.checks === 'passed' ? 'good' : chat.checks === 'failed' ? 'bad' : 'plain'
  return (
    <Link
      to={`/chats/${chat.id}${chat.message_id ? `?message=${chat.message_id}` : ''}`}
      className="flex min-h-11 min-w-0 flex-1 items-center gap-3 py-1.5 pr-3.5 pl-2"
    >
      <StatusIcon status={chatStatus(chat)} />
      <span className="flex min-w-0 flex-1 flex-wrap items-center gap-x-2 gap-y-1">
        <span className="min-w-0 flex-1 basis-40 truncate font-medium">{chatTitle(chat)}</span>
        {chat.changed_files > 0 && chat.checks !== 'none' && <Badge tone={tone}>{CHECKS_WORDS[chat.checks]}</Badge>}
        {chat.changed_files > 0 && <Badge tone="accent">{plural(chat.changed_files, 'file')}</Badge>}
        <OutcomeBadge outcome={chat.outcome} />
        {chat.excerpt && <span className="w-full truncate text-soft text-xs">…{chat.excerpt}</span>}
      </span>
      <span className="text-soft @max-xl:hidden">{chat.agent && <AgentName name={chat.agent} />}</span>
      <span className="w-14 shrink-0 text-right text-soft text-xs">
        <Ago at={chat.updated_at} />
      </span>
    </Link>
  )
}

/** Gives the chats that were not archived. */
async function archive(id: string, chat_ids: string[], force = false): Promise<string[]> {
  const { archived, refused } = await api.archiveChats({ id, chat_ids, force })
  await refresh('listChats', { project_id: id })
  if (archived.length > 0) toast.success(`Archived ${plural(archived.length, 'chat')}.`)
  const unapplied = refused.flatMap(({ chat_id, code }) => (code === 'unapplied_changes' ? chat_id : []))
  const others = refused.filter(({ chat_id }) => !unapplied.includes(chat_id))
  if (others[0]) toast.error(`${plural(others.length, 'chat')} could not be archived. ${others[0].message}`)
  const question = {
    title: 'There are unapplied changes',
    text: `They are in ${plural(unapplied.length, 'chat')}, and are kept in the archive.`,
    action: 'Archive anyway',
  }
  const left = unapplied.length > 0 && (await confirm(question)) ? await archive(id, unapplied, true) : unapplied
  return [...others.map(({ chat_id }) => chat_id), ...left]
}
