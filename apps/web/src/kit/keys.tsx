import { capitalised } from '@tenuto/contracts'
import type { KeyboardEvent as ReactKeyboardEvent, ReactNode } from 'react'

const APPLE = /Mac|iPhone|iPad/.test(navigator.userAgent)
const NAMES: Record<string, string> = { mod: APPLE ? '⌘' : 'Ctrl', shift: 'Shift', alt: APPLE ? '⌥' : 'Alt' }

/** Draws a shortcut such as `mod+k`, where `mod` is ⌘ on Apple's systems and Ctrl elsewhere. */
export function Keys({ keys }: { keys: string }): ReactNode {
  return (
    <span aria-hidden className="inline-flex shrink-0 gap-0.5 pointer-coarse:hidden">
      {keys.split('+').map((key) => (
        <kbd key={key} className="min-w-5 rounded border px-1 text-center font-sans text-[11px] text-soft leading-4.5">
          {NAMES[key] ?? capitalised(key)}
        </kbd>
      ))}
    </span>
  )
}

/** The shortcut that a key press spells. */
export function keysOf(event: KeyboardEvent): string {
  const mod = APPLE ? event.metaKey : event.ctrlKey
  const other = APPLE ? event.ctrlKey : event.metaKey
  // Many layouts type a bracket or a backslash with Alt or AltGr, which is then no modifier.
  const symbol = /^[[\]\\]$/.test(event.key) && (event.altKey || event.getModifierState('AltGraph'))
  if (symbol) return event.key
  return [mod && 'mod', other && 'other', event.altKey && 'alt', event.key?.toLowerCase()].filter(Boolean).join('+')
}

/** Safari ends a composition before the Enter that ended it arrives, and marks that key only by its code. */
export function isComposing(event: ReactKeyboardEvent): boolean {
  return event.nativeEvent.isComposing || event.keyCode === 229
}
