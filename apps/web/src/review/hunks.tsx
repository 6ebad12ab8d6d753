import { type FileDiff, type Hunk, lineIds } from '@tenuto/contracts'
import { UnfoldVertical } from 'lucide-react'
import { createElement, Fragment, type ReactNode, useLayoutEffect, useMemo, useRef, useState } from 'react'
import { api } from '../daemon/api.ts'
import { DiffBlock, type DiffBlockProps, type Place } from '../diff/diff-block.tsx'
import { blocksOf, gapBefore, type Line, linesOf } from '../diff/lines.ts'
import { ChatFinding } from '../flows/findings.tsx'
import { Button } from '../kit/button.tsx'
import { Checkbox } from '../kit/form.tsx'
import { plural } from '../kit/format.tsx'
import { useIsPhone } from '../kit/phone.ts'
import { can } from '../kit/rights.ts'
import { usePreferences } from '../layout/preferences.ts'
import { languageOf } from '../text/highlight.ts'
import { commentKey, LineComments, useCommentDrafts } from './comments.tsx'
import { pickedLines, toggleLines } from './line-picks.ts'
import { useReview } from './review.ts'

const REVEAL_LINES = 20
const LINE_PX = 20
const CONTEXT_LINES = 3

type Look = Omit<DiffBlockProps, 'lines' | 'lead'>

const MARGIN_PX = 600

/** One file's hunks, with the unchanged lines between them on request. */
export function Hunks({ diff }: { diff: FileDiff }): ReactNode {
  const { chat, taskId } = useReview()
  const { path, hunks, operation } = diff
  const look = useLook(diff)
  const [source, setSource] = useState<string[]>()
  const [revealed, setRevealed] = useState<Record<number, number>>({})
  const changed = useMemo(() => hunks.map((hunk) => linesOf(hunk, look.view)), [hunks, look.view])
  if (hunks.length === 0) return null

  const reveal = async (at: number): Promise<void> => {
    if (!source) {
      const text = await (await api.getFileContent({ id: chat.id, task_id: taskId, path, side: 'new' })).text()
      setSource(text.replace(/\r?\n$/, '').split(/\r?\n/))
    }
    setRevealed((old) => ({ ...old, [at]: (old[at] ?? 0) * 2 + REVEAL_LINES }))
  }
  const mayGoOn =
    operation !== 'add' &&
    hunks
      .at(-1)
      ?.lines.slice(-CONTEXT_LINES)
      .every((line) => line.startsWith(' '))

  return [...hunks, undefined].map((hunk, at) => {
    const { top, bottom, hidden } = gapBefore(hunks, at, source, revealed[at] ?? 0)
    const more = (hidden === null ? mayGoOn : hidden > 0) && (
      <Button look="quiet" icon={UnfoldVertical} onClick={() => reveal(at)} className="font-normal *:size-3.5">
        {hidden === null ? 'More lines' : plural(hidden, 'unchanged line')}
      </Button>
    )
    return (
      <Fragment key={hunk?.header ?? 'end'}>
        <Blocks lines={top} look={look} />
        {(more || (hunk && hunks.length > 1)) && (
          <div className="flex min-h-control items-center gap-1 bg-accent-wash/60 px-1.5 text-soft text-xs">
            {hunk && !taskId && hunks.length > 1 && <HunkCheckbox diff={diff} hunk={hunk} />}
            {more}
            <span className="ml-auto truncate px-2 font-mono text-[11px]">{hunk?.header}</span>
          </div>
        )}
        <Blocks lines={bottom} look={look} />
        <Blocks lines={changed[at] ?? []} look={look} />
      </Fragment>
    )
  })
}

function useLook(diff: FileDiff): Look {
  const { path, operation } = diff
  const { chat, taskId, comments, findings, picks, pick, changes } = useReview()
  const picked = picks.get(path)
  const lines = useMemo(() => (picked ? pickedLines(diff, picked) : null), [diff, picked])
  const drafts = useCommentDrafts()
  const preferred = usePreferences((preferences) => preferences.diffView)
  const oneSided = useIsPhone() || operation === 'add' || operation === 'delete'
  const look: Look = { language: languageOf(path), view: oneSided ? 'unified' : preferred }
  if (taskId) return look
  const keyOf = (place: Place): string => commentKey(chat.id, path, place)
  return {
    ...look,
    selection:
      can('write') && changes.files.some(({ digest }) => digest === diff.digest)
        ? { has: (id) => Boolean(lines?.has(id)), toggle: (id) => pick([path], toggleLines(diff, picked, [id])) }
        : undefined,
    onComment: can('write') ? (place) => useCommentDrafts.setState({ [keyOf(place)]: true }) : undefined,
    below: (place) => {
      const here = comments.filter(
        (each) => !each.outdated && each.path === path && each.side === place.side && each.line === place.line,
      )
      const writing = Boolean(drafts[keyOf(place)])
      const found = findings.filter(
        (each) => !each.outdated && each.path === path && place.side === 'new' && each.line === place.line,
      )
      if (here.length + found.length === 0 && !writing) return null
      return (
        <LineComments chatId={chat.id} path={path} place={place} comments={here} writing={writing}>
          {found.map((finding) => (
            <ChatFinding key={finding.id} finding={finding} chatId={chat.id} />
          ))}
        </LineComments>
      )
    },
  }
}

function Blocks({ lines, look }: { lines: Line[]; look: Look }): ReactNode {
  const blocks = useMemo(() => blocksOf(lines), [lines])
  return blocks.map((block, key) => {
    const paired = look.view === 'split' ? block.filter((line) => line.partner !== undefined).length / 2 : 0
    const children = <DiffBlock lines={block} lead={blocks[key - 1]} {...look} />
    return createElement(NearSight, { key, height: (block.length - paired) * LINE_PX }, children)
  })
}

function HunkCheckbox({ diff, hunk }: { diff: FileDiff; hunk: Hunk }): ReactNode {
  const { picks, pick, changes } = useReview()
  const picked = picks.get(diff.path)
  const checked = picked === 'file' || Boolean(picked?.includes(hunk.id))
  const toggle = (): void => pick([diff.path], toggleLines(diff, picked, lineIds(hunk)))
  const current = changes.files.some(({ digest }) => digest === diff.digest)
  const label = `Select the hunk at line ${hunk.new_start}`
  return <Checkbox needs="write" aria-label={label} checked={checked} disabled={!current} onChange={toggle} />
}

/** Draws its children only while they are in or near sight in the closest `[data-scroller]`, and else keeps their room. */
function NearSight({ height, children }: { height: number; children?: ReactNode }): ReactNode {
  const box = useRef<HTMLDivElement>(null)
  const [near, setNear] = useState(false)
  const measured = useRef<number>(null)
  useLayoutEffect(() => {
    const element = box.current
    if (!element) return
    const observer = new IntersectionObserver(
      (entries) => {
        const entry = entries.at(-1)
        if (element.hasChildNodes()) measured.current = element.offsetHeight || null
        setNear(Boolean(entry?.isIntersecting) || element.contains(document.activeElement))
      },
      { root: element.closest('[data-scroller]'), rootMargin: `${MARGIN_PX}px 0px` },
    )
    observer.observe(element)
    return () => observer.disconnect()
  }, [])
  return (
    <div ref={box} style={near ? undefined : { height: measured.current ?? height }}>
      {near && children}
    </div>
  )
}
