import { useEffect, useRef } from 'react'
import { attempt } from '../kit/attempt.ts'
import { keysOf } from '../kit/keys.tsx'
import type { Action } from '../kit/menu.tsx'
import { REPEAT_MS } from '../kit/repeat-guard.ts'
import { can } from '../kit/rights.ts'
import { type Side, useLayout, usePane } from './panes.tsx'

interface Source {
  group: string
  side: Side
  actions: { current: Action[] }
}

export type Command = Action & { group: string }

/** The group of the commands that hold on every page. */
export const GENERAL = 'General'

/** Only these act again while they are held. */
const STEPPING_KEYS = ['j', 'k', '[', ']']

const sources = new Set<Source>()

/** Puts actions in the palette and on their keys for as long as the caller is mounted. */
export function useCommands(group: string, list: Action[]): void {
  const { side } = usePane()
  const actions = useRef(list)
  useEffect(() => {
    actions.current = list
  })
  useEffect(() => {
    const source = { group, side, actions }
    sources.add(source)
    return () => void sources.delete(source)
  }, [group, side])
}

/** What can be done now, the active pane's first. Where both panes offer a group, only the active one's counts. */
export function currentCommands(): Command[] {
  const { active } = useLayout.getState()
  const rank = (source: Source): number => (source.group === GENERAL ? 2 : Number(source.side !== active))
  const ranked = [...sources].sort((a, b) => rank(a) - rank(b))
  return ranked
    .filter((source) => source.side === ranked.find(({ group }) => group === source.group)?.side)
    .flatMap(({ group, actions }) => actions.current.map((action) => ({ ...action, group })))
    .filter((command) => !command.hidden && can(command.needs))
}

/** A plain key works outside text fields, and one with `mod` everywhere. None works under a dialog or a menu. */
export function useShortcuts(): void {
  useEffect(() => {
    let last = { keys: '', at: 0 }
    const press = (event: KeyboardEvent): void => {
      if (event.defaultPrevented || event.isComposing || document.querySelector('[role=dialog], [role=menu]')) return
      const keys = keysOf(event)
      const typing = event.target instanceof Element && event.target.matches(TEXT_FIELDS)
      if (typing && !keys.startsWith('mod+')) return
      const command = currentCommands().find((candidate) => candidate.keys === keys)
      if (!command) return
      event.preventDefault()
      const isSecond = command.once && keys === last.keys && event.timeStamp - last.at < REPEAT_MS
      last = { keys, at: event.timeStamp }
      if (isSecond || (event.repeat && !STEPPING_KEYS.includes(keys))) return
      void attempt(command.run)
    }
    addEventListener('keydown', press)
    return () => removeEventListener('keydown', press)
  }, [])
}

export const TEXT_FIELDS = 'textarea, select, [contenteditable=true], input:not([type=checkbox], [type=radio])'
