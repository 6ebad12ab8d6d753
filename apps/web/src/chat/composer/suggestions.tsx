import type { Chat } from '@tenuto/contracts'
import type { ReactNode } from 'react'
import { ALL, useApi } from '../../daemon/api.ts'
import { PAGE_COMMANDS } from './slash-commands.ts'

const KINDS = { tenuto: 'Tenuto', flow: 'Flow', agent: 'Agent' }

export interface Suggestion {
  /** Takes the place of the word under the caret. */
  text: string
  description?: string
  kind?: string
}

/** The `/command` at the start of the text, or the `@file`, that ends at the caret. */
export function wordAtCaret(text: string, caret: number): string | undefined {
  const before = text.slice(Math.max(0, caret - 300), caret)
  return (caret <= 300 ? /^\/\S*$/.exec(before)?.[0] : undefined) ?? /(?<=^|\s)@\S*$/.exec(before)?.[0]
}

export function useSuggestions(chat: Chat, agent: string | undefined, word = ''): Suggestion[] {
  const { id: chat_id, project_id } = chat
  const search = word.slice(1).toLowerCase()
  const listed = useApi('listSlashCommands', { id: chat_id, agent, ...ALL }, { enabled: word.startsWith('/') }).data
  const files = useApi(
    'findFiles',
    { id: project_id, chat_id, search, limit: 20 },
    { enabled: word.startsWith('@'), placeholderData: (last) => last },
  ).data?.items
  if (word.startsWith('@')) {
    return files?.map(({ path }) => ({ text: /\s/.test(path) ? `@"${path}"` : `@${path}` })) ?? []
  }
  if (!word.startsWith('/')) return []
  const commands = [
    ...PAGE_COMMANDS.map((command) => ({ ...command, kind: KINDS.tenuto })),
    ...(listed?.items ?? []).map((command) => ({ ...command, kind: KINDS[command.source] })),
  ]
  const rank = (name: string): number => (name === search ? -1 : name.toLowerCase().indexOf(search))
  return commands
    .filter(({ name }, at) => name.toLowerCase().includes(search) && commands.findIndex((c) => c.name === name) === at)
    .sort((a, b) => rank(a.name) - rank(b.name))
    .map(({ name, description, kind }) => ({ text: `/${name}`, description, kind }))
}

interface SuggestionListProps {
  id: string
  suggestions: Suggestion[]
  active: number
  onPick(suggestion: Suggestion): void
}

/** The focus stays in the message box, which names the active option. */
export function SuggestionList({ id, suggestions, active, onPick }: SuggestionListProps): ReactNode {
  return (
    <div
      id={id}
      role="listbox"
      aria-label="Suggestions"
      tabIndex={0}
      className="popup absolute inset-x-0 bottom-full mb-2 max-h-[min(18rem,35vh)] overflow-y-auto p-1"
    >
      {suggestions.map((suggestion, at) => (
        <button
          key={suggestion.text}
          id={`${id}-${at}`}
          ref={at === active ? reveal : undefined}
          type="button"
          role="option"
          aria-selected={at === active}
          tabIndex={-1}
          onMouseDown={(event) => event.preventDefault()}
          onClick={() => onPick(suggestion)}
          className="option w-full text-left hover:bg-hover"
        >
          <span className="max-w-full shrink-0 truncate font-medium">{suggestion.text}</span>
          <span className="flex-1 truncate text-soft">{suggestion.description}</span>
          <span className="text-soft text-xs">{suggestion.kind}</span>
        </button>
      ))}
    </div>
  )
}

function reveal(option: HTMLElement | null): void {
  option?.scrollIntoView({ block: 'nearest' })
}
