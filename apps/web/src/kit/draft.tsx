import { type ComponentProps, type ReactNode, useState } from 'react'

export interface Draft {
  text: string
  set(text: string): void
  /** Once the text has been sent or given up. */
  forget(): void
}

/** Text that is being typed. It is in the tab's storage, so it outlasts a reload, and scrolling out of sight. */
export function useKeptText(key: string): Draft {
  const [text, setText] = useState(() => sessionStorage.getItem(key) ?? '')
  const set = (typed: string): void => {
    setText(typed)
    sessionStorage.setItem(key, typed)
  }
  return { text, set, forget: () => sessionStorage.removeItem(key) }
}

export function DraftBox({ draft, ...rest }: ComponentProps<'textarea'> & { draft: Draft }): ReactNode {
  return (
    <textarea
      rows={2}
      className="field"
      value={draft.text}
      onChange={({ target }) => draft.set(target.value)}
      {...rest}
    />
  )
}
