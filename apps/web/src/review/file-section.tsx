import type { ChangedFile } from '@tenuto/contracts'
import clsx from 'clsx'
import { ChevronRight, Code, Copy, Download, Pencil } from 'lucide-react'
import { memo, type ReactNode, useRef, useState } from 'react'
import { api, useApi } from '../daemon/api.ts'
import { fileAddress } from '../files/address.ts'
import { Button, IconButton } from '../kit/button.tsx'
import { copyText, saveFile } from '../kit/copy.tsx'
import { Checkbox } from '../kit/form.tsx'
import { type Action, Menu } from '../kit/menu.tsx'
import { Picture } from '../kit/picture.tsx'
import { Failure } from '../kit/states.tsx'
import { usePane } from '../layout/panes.tsx'
import { OutdatedComments } from './comments.tsx'
import { AgentBadges, ConflictMark, Counts, Operation } from './file-marks.tsx'
import { Hunks } from './hunks.tsx'
import { toggleViewed, useReview, useViewed, viewedMark } from './review.ts'
import { openInEditor } from './worktree-actions.ts'

const IMAGE = /\.(png|jpe?g|gif|webp|avif|bmp|ico|svg)$/i

export const FileSection = memo(function FileSection(props: { file: ChangedFile; current: boolean }): ReactNode {
  const { file, current } = props
  const { chat, taskId, picks, pick } = useReview()
  const section = useRef<HTMLElement>(null)
  const mark = viewedMark(chat, file)
  const viewed = useViewed(({ marks }) => marks.includes(mark))
  // Folding by hand holds until the viewed mark changes.
  const [byHand, setByHand] = useState<{ viewed: boolean; open: boolean }>()
  const open = byHand?.viewed === viewed ? byHand.open : !viewed
  const { path, old_path, operation } = file
  const picked = picks.get(path)
  const side = operation === 'delete' ? 'old' : 'new'
  const download = async (): Promise<void> =>
    saveFile(path.split('/').at(-1) ?? path, await api.getFileContent({ id: chat.id, task_id: taskId, path, side }))
  const pane = usePane()
  const edit = async (): Promise<void> => {
    const [first] = (await api.getFileDiff({ id: chat.id, task_id: taskId, path })).hunks
    pane.go(
      fileAddress(chat.id, path, first ? first.new_start + first.lines.findIndex((line) => !line.startsWith(' ')) : 1),
    )
  }
  const actions: Action[] = [
    {
      title: 'Open in editor',
      needs: 'admin',
      icon: Code,
      hidden: operation === 'delete',
      run: () => openInEditor(chat.id, path),
    },
    { title: 'Copy the path', icon: Copy, run: () => copyText(path) },
    { title: 'Download', icon: Download, run: download },
  ]
  /** A file that folds from its stuck header would leave the reader far below it. */
  const keepInSight = (): void => {
    const [box, scroller] = [section.current, section.current?.closest('[data-scroller]')]
    const above = box && scroller ? box.getBoundingClientRect().top - scroller.getBoundingClientRect().top : 0
    if (above < 0) scroller?.scrollBy(0, above)
  }
  return (
    <section ref={section} aria-label={path}>
      <div
        className={clsx(
          'sticky top-0 z-10 flex min-h-9.5 items-center gap-2 border-b bg-sunken px-1.5',
          current && 'shadow-[inset_2px_0_var(--color-accent)]',
        )}
      >
        <div className="flex">
          {!taskId && (
            <Checkbox
              needs="write"
              aria-label={`Select ${path}`}
              checked={picked === 'file'}
              ref={(input) => {
                if (input) input.indeterminate = Array.isArray(picked)
              }}
              onChange={() => pick([path], picked === 'file' ? [] : 'file')}
            />
          )}
          <Button
            look="quiet"
            icon={ChevronRight}
            aria-label={`Diff of ${path}`}
            aria-expanded={open}
            onClick={() => {
              keepInSight()
              setByHand({ viewed, open: !open })
            }}
            className="-mr-1.5 bg-transparent! aria-expanded:*:rotate-90"
          />
        </div>
        <Operation file={file} />
        <h2 className="min-w-0 py-1 font-medium font-mono text-xs wrap-anywhere">
          {old_path && old_path !== path && <span className="font-normal text-soft">{old_path} → </span>}
          {path}
        </h2>
        <ConflictMark file={file} />
        <span className="flex gap-2 @max-lg:hidden">
          <Counts {...file} />
        </span>
        <span className="flex gap-1 @max-2xl:hidden">
          <AgentBadges file={file} />
        </span>
        <span className="ml-auto flex gap-1 text-soft text-xs">
          <Checkbox
            checked={viewed}
            onChange={() => {
              keepInSight()
              setByHand(undefined)
              toggleViewed(mark)
            }}
          >
            Viewed
          </Checkbox>
          {operation !== 'delete' && !file.binary && (
            <IconButton needs="write" icon={Pencil} label={`Edit ${path}`} onClick={edit} />
          )}
          <Menu label={`Actions for ${path}`} actions={actions} />
        </span>
      </div>
      {open && <FileBody file={file} />}
    </section>
  )
})

function FileBody({ file }: { file: ChangedFile }): ReactNode {
  const { chat, taskId, comments } = useReview()
  const { path, binary, old_mode, new_mode } = file
  const diff = useApi(
    'getFileDiff',
    { id: chat.id, task_id: taskId, path },
    {
      version: file.digest,
      enabled: !binary,
      // The file may have moved on between the list and this read.
      staleTime: ({ state }) => (state.data?.digest === file.digest ? Number.POSITIVE_INFINITY : 0),
    },
  )
  const isImage = IMAGE.test(path)
  const modeChanged = old_mode && new_mode && old_mode !== new_mode
  const notes = [
    modeChanged && `The mode changed from ${old_mode} to ${new_mode}.`,
    binary && !isImage && 'A binary file. It applies like any other.',
    diff.data?.too_large && 'Too large to show. It applies like any other.',
    diff.data?.hunks.length === 0 &&
      !diff.data.too_large &&
      (file.operation === 'add' ? 'An empty file.' : 'No line changed.'),
  ].filter(Boolean)
  const waiting = !binary && !diff.data
  return (
    <div className="border-b">
      {notes.length > 0 && <p className="px-4 py-3 text-soft">{notes.join(' ')}</p>}
      <OutdatedComments comments={comments.filter((each) => each.outdated && each.path === path)} />
      {isImage && <Images file={file} />}
      {diff.data && <Hunks key={diff.data.digest} diff={diff.data} />}
      {waiting && diff.error && <Failure error={diff.error} retry={diff.refetch} />}
      {waiting && !diff.error && <div style={{ height: 40 + 20 * (file.additions + file.deletions) }} />}
    </div>
  )
}

function Images({ file: { path, operation, digest } }: { file: ChangedFile }): ReactNode {
  const { chat, taskId } = useReview()
  const ending = path.toLowerCase().split('.').at(-1)
  const sides = (['old', 'new'] as const).filter((side) => operation !== (side === 'old' ? 'add' : 'delete'))
  return (
    <div className="flex justify-center gap-4 p-4">
      {sides.map((side) => (
        <figure key={side} className="flex min-w-0 flex-col items-center gap-1.5">
          <figcaption className={clsx('text-xs', side === 'old' ? 'text-bad' : 'text-good')}>
            {side === 'old' ? 'Before' : 'After'}
          </figcaption>
          <Picture
            cacheKey={`${digest} ${side}`}
            load={() => api.getFileContent({ id: chat.id, task_id: taskId, path, side })}
            mediaType={ending === 'svg' ? 'image/svg+xml' : `image/${ending}`}
            alt={`${path}, ${side === 'old' ? 'before' : 'after'}`}
            className="max-h-72 min-w-16 rounded border bg-[repeating-conic-gradient(var(--color-hover)_0_25%,transparent_0_50%)] bg-size-[16px_16px] object-contain"
          />
        </figure>
      ))}
    </div>
  )
}
