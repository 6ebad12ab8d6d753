import type { Chat } from '@tenuto/contracts'
import { type KeyboardEvent, type ReactNode, type RefObject, useId, useState } from 'react'
import { flushSync } from 'react-dom'
import { isComposing } from '../../kit/keys.tsx'
import { type Suggestion, SuggestionList, useSuggestions, wordAtCaret } from './suggestions.tsx'

interface MessageBoxProps {
  ref: RefObject<HTMLTextAreaElement | null>
  chat: Chat
  agent: string | undefined
  text: string
  placeholder: string
  onChange(text: string): void
  onSend(): void
  onFiles(files: File[]): void
}

/** With a touch keyboard Enter makes a new line, as there is no Shift to hold. */
export function hasTouchKeyboard(): boolean {
  return matchMedia('(pointer: coarse)').matches
}

/** The text area, with its suggestions for `/` and `@`. */
export function MessageBox({
  ref,
  chat,
  agent,
  text,
  placeholder,
  onChange,
  onSend,
  onFiles,
}: MessageBoxProps): ReactNode {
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

  const actionFor = ({ key, shiftKey, metaKey, ctrlKey }: KeyboardEvent): (() => void) | undefined => {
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
