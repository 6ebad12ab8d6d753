import type { ToolCall, ToolDiff, ToolKind } from '@tenuto/contracts'
import {
  ArrowRightLeft,
  Brain,
  FileText,
  Globe,
  type LucideIcon,
  Pencil,
  Search,
  SquareTerminal,
  ToggleLeft,
  Trash2,
  Wrench,
} from 'lucide-react'
import { createContext, createElement, type ReactNode, useContext } from 'react'
import { useApi } from '../daemon/api.ts'
import { Button } from '../kit/button.tsx'
import { Fold, Output } from '../kit/fold.tsx'
import { lazy } from '../kit/lazy.tsx'
import { Loading } from '../kit/states.tsx'
import { StatusIcon } from '../kit/status.tsx'

const InlineDiff = lazy(() => import('../diff/inline-diff.tsx'), <Loading />)

const ICONS: Record<ToolKind, LucideIcon> = {
  read: FileText,
  edit: Pencil,
  delete: Trash2,
  move: ArrowRightLeft,
  search: Search,
  execute: SquareTerminal,
  think: Brain,
  fetch: Globe,
  switch_mode: ToggleLeft,
  other: Wrench,
}

/** Cards that follow each other join into one. */
const JOINED =
  'tool card [.tool+&]:-mt-2.5 [.tool+&]:rounded-t-none [.tool+&]:border-t-0 has-[+.tool]:rounded-b-none overflow-clip'

/** Where the agents of the chat in sight work. */
export const WorktreePath = createContext<string | null>(null)

export function ToolCard({ call, open }: { call: ToolCall; open?: boolean }): ReactNode {
  const whole = useApi('getToolCall', { id: call.whole_id ?? '' }, { enabled: false, version: call.status })
  const { kind, title, status, input, output, diffs = [], paths = [] } = { ...call, ...whole.data }
  const Icon = ICONS[kind]
  const short = useShortPaths()
  const summary = (
    <>
      <Icon className="size-3.5 text-soft" />
      <span className={kind === 'execute' ? 'flex-1 truncate font-mono text-xs' : 'flex-1 truncate'}>
        {short(title)}
      </span>
      <StatusIcon status={status} />
    </>
  )
  const shownInput = diffs.length === 0 && !open && (describeInput(input) || paths.join('\n'))
  return (
    <Fold summary={summary} className={JOINED} open={open}>
      {shownInput && <Output label="Input" text={short(shownInput)} className="border-t" />}
      <ToolDiffs diffs={diffs} />
      {output && <Output label="Output" text={output} className="border-t" />}
      {call.whole_id && !whole.data ? (
        <div className="border-t px-3 py-2">
          <Button onClick={() => whole.refetch({ throwOnError: true })}>Show all of this call</Button>
        </div>
      ) : (
        !shownInput && !output && diffs.length === 0 && <p className="border-t px-3 py-2 text-soft">No output.</p>
      )}
    </Fold>
  )
}

export function ToolDiffs({ diffs }: { diffs: ToolDiff[] }): ReactNode {
  const short = useShortPaths()
  return diffs.map((diff, key) => createElement(InlineDiff, { key, diff, path: short(diff.path) }))
}

export function describeInput(input: unknown): string {
  if (input === undefined || input === null) return ''
  if (typeof input !== 'object') return String(input)
  const show = (value: unknown): string => (typeof value === 'string' ? value : JSON.stringify(value))
  return Object.entries(input)
    .map(([name, value]) => `${name}: ${show(value)}`)
    .join('\n')
}

/** Gives a function that writes the paths in a text relative to the worktree. */
function useShortPaths(): (text: string) => string {
  const root = useContext(WorktreePath)
  return (text) => (root ? text.replaceAll(`${root}/`, '') : text)
}
