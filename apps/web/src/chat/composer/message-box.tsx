import type { Chat, MessageDelivery } from '@tenuto/contracts'
import { pathFrom } from '@tenuto/contracts'
import { type KeyboardEvent, type ReactNode, type RefObject, useId, useState } from 'react'
import { flushSync } from 'react-dom'
import { ALL, useApi } from '../../daemon/api.ts'
import { isComposing } from '../../kit/keys.tsx'
import { PAGE_COMMANDS } from './slash-commands.ts'

interface MessageBoxProps {
  ref: RefObject<HTMLTextAreaElement | null>
  chat: Chat
  agent: string | undefined
  text: string
  placeholder: string
  onChange(text: string): void
  onSend(delivery?: MessageDelivery): void
  onFiles(files: File[]): void
}

const KINDS = { tenuto: 'Tenuto', flow: 'Flow', agent: 'Agent' }

interface Suggestion {
  /** Takes the place of the word under the caret. */
  text: string
  description?: string
  kind?: string
}

/** With a touch keyboard Enter makes a new line, as there is no Shift to hold. */
export function hasTouchKeyboard(): boolean {
  return matchMedia('(pointer: coarse)').matches
}

/** The text area, with its suggestions for `/` and `@`. */
export function MessageBox(props: MessageBoxProps): ReactNode {
  const { ref, chat, agent, text, placeholder, onChange, onSend, onFiles } = props
  const listId = useId()
  const [caret, setCaret] = useState<number | null>(null)
  const [moves, setMoves] = useState(0)
  const word = caret === null || caret > text.length ? undefined : wordAtCaret(text, caret)
  const suggestions = useSuggestions(chat, agent, word)
  const count = suggestions.length
  const active = ((moves % count) + count) % count
  const chosen = suggestions[active]

  const pick = (suggestion: Suggestion): void => {
    if (caret === null || !word) return
    const head = `${text.slice(0, caret - word.length)}${suggestion.text} `
    flushSync(() => {
      onChange(head + text.slice(caret).replace(/^\S* ?/, ''))
      setCaret(null)
    })
    ref.current?.setSelectionRange(head.length, head.length)
  }

  const actionFor = ({ key, shiftKey, metaKey, ctrlKey, altKey }: KeyboardEvent): (() => void) | undefined => {
    if (key === 'Enter' && shiftKey && (metaKey || ctrlKey)) return () => onSend('interrupt')
    if (key === 'Enter' && altKey && !shiftKey) return () => onSend('steer')
    const enter = key === 'Enter' && !shiftKey
    const typedInFull = chosen?.text === word && word?.startsWith('/')
    if (chosen && ((key === 'Tab' && !shiftKey) || (enter && !typedInFull))) return () => pick(chosen)
    if (chosen && key === 'ArrowDown') return () => setMoves(moves + 1)
    if (chosen && key === 'ArrowUp') return () => setMoves(moves - 1)
    if (key === 'Escape') return chosen ? () => setCaret(null) : () => ref.current?.blur()
    return enter && (metaKey || ctrlKey || !hasTouchKeyboard()) ? onSend : undefined
  }

  return (
    <>
      {chosen && <SuggestionList id={listId} suggestions={suggestions} active={active} onPick={pick} />}
      <textarea
        ref={ref}
        aria-label="Message"
        aria-autocomplete="list"
        aria-controls={chosen && listId}
        aria-activedescendant={chosen && `${listId}-${active}`}
        rows={Math.min(10, Math.max(2, text.split('\n', 10).length))}
        value={text}
        placeholder={placeholder}
        className="field-sizing-content max-h-[35vh] min-h-11 min-w-0 flex-1 resize-none px-3.5 pt-3 pb-1 text-base outline-none pointer-coarse:text-[1rem]"
        onChange={({ target }) => {
          onChange(target.value)
          setCaret(target.selectionStart)
          setMoves(0)
        }}
        onBlur={() => setCaret(null)}
        onSelect={({ currentTarget }) => caret !== null && setCaret(currentTarget.selectionStart)}
        onKeyDown={(event) => {
          const action = isComposing(event) ? undefined : actionFor(event)
          if (!action) return
          event.preventDefault()
          action()
        }}
        onPaste={(event) => {
          // An office program copies a picture of the text along with it.
          const { files, types } = event.clipboardData
          if (files.length === 0 || (types.includes('text/plain') && types.includes('text/html'))) return
          event.preventDefault()
          onFiles([...files])
        }}
      />
    </>
  )
}

/** The `/command` at the start of the text, or the `@file`, that ends at the caret. */
function wordAtCaret(text: string, caret: number): string | undefined {
  const before = text.slice(Math.max(0, caret - 300), caret)
  return (caret <= 300 ? /^\/\S*$/.exec(before)?.[0] : undefined) ?? /(?<=^|\s)@\S*$/.exec(before)?.[0]
}

function useSuggestions(chat: Chat, agent: string | undefined, word = ''): Suggestion[] {
  const { id: chat_id, project_id } = chat
  const search = word.slice(1).toLowerCase()
  const listed = useApi('listSlashCommands', { id: chat_id, agent, ...ALL }, { enabled: word.startsWith('/') }).data
  const files = useApi(
    'findFiles',
    { id: project_id, chat_id, search, limit: 20 },
    { enabled: word.startsWith('@'), placeholderData: (last) => last },
  ).data?.items
  if (word.startsWith('@')) {
    return (
      files
        ?.map(({ path }) => pathFrom(chat.folder, path))
        .map((path) => ({ text: /\s/.test(path) ? `@"${path}"` : `@${path}` })) ?? []
    )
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
function SuggestionList({ id, suggestions, active, onPick }: SuggestionListProps): ReactNode {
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
