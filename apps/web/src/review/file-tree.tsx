import { useVirtualizer } from '@tanstack/react-virtual'
import type { ChangedFile } from '@tenuto/contracts'
import clsx from 'clsx'
import { Check, ChevronRight } from 'lucide-react'
import { type ReactNode, useMemo, useRef, useState } from 'react'
import { AgentBadges, ConflictMark, Counts, Operation } from './file-marks.tsx'
import { useReview, useViewed, viewedMark } from './review.ts'
import { type TreeRow, treeRows } from './tree-rows.ts'

interface FileTreeProps {
  files: ChangedFile[]
  current: ChangedFile | undefined
  onOpen(file: ChangedFile): void
}

/** Beside the diff in a wide pane, and above it in a narrow one. */
export function FileTree({ files, current, onOpen }: FileTreeProps): ReactNode {
  const scroller = useRef<HTMLElement>(null)
  const [folded, setFolded] = useState<ReadonlySet<string>>(new Set())
  const rows = useMemo(() => treeRows(files, folded), [files, folded])
  const list = useVirtualizer({
    count: rows.length,
    getScrollElement: () => scroller.current,
    estimateSize: () => 26,
    overscan: 10,
  })
  const items = list.getVirtualItems()
  const open = ({ file, path }: TreeRow): void => {
    const next = new Set(folded)
    if (file) onOpen(file)
    else setFolded(next.delete(path) ? next : next.add(path))
  }
  return (
    <nav
      ref={scroller}
      aria-label="Changed files"
      className="max-h-[27%] shrink-0 overflow-y-auto border-b p-1.5 @4xl:max-h-none @4xl:w-72 @4xl:border-r @4xl:border-b-0 @4xl:[&_.agent-name]:sr-only"
    >
      <ul className="relative" style={{ height: list.getTotalSize() }}>
        {items.map(({ index, start }) => {
          const row = rows[index]
          return (
            row && (
              <li
                key={row.path}
                ref={list.measureElement}
                data-index={index}
                className="absolute inset-x-0"
                style={{ top: start }}
              >
                <button
                  type="button"
                  title={row.path}
                  aria-expanded={row.file ? undefined : !folded.has(row.path)}
                  aria-current={row.file && row.file === current}
                  onClick={() => open(row)}
                  style={{ paddingLeft: 10 + row.depth * 16 }}
                  className="flex h-6.5 w-full items-center gap-2 rounded-md pr-2 text-left hover:bg-hover aria-[current=true]:bg-accent-wash pointer-coarse:h-10"
                >
                  {row.file ? (
                    <FileLabel name={row.name} file={row.file} />
                  ) : (
                    <>
                      <ChevronRight
                        className={clsx('-mx-0.5 size-3.5 text-soft', !folded.has(row.path) && 'rotate-90')}
                      />
                      <span className="truncate text-soft">{row.name}</span>
                    </>
                  )}
                </button>
              </li>
            )
          )
        })}
      </ul>
    </nav>
  )
}

function FileLabel({ name, file }: { name: string; file: ChangedFile }): ReactNode {
  const { chat } = useReview()
  const viewed = useViewed(({ marks }) => marks.includes(viewedMark(chat, file)))
  return (
    <>
      <Operation file={file} />
      <span className={clsx('flex-1 truncate', viewed && 'text-soft')}>{name}</span>
      {viewed && <Check role="img" aria-label="Viewed" className="size-3.5 text-soft" />}
      <ConflictMark file={file} />
      <Counts {...file} />
      <span className="flex gap-1 @max-md:[&_.agent-name]:sr-only">
        <AgentBadges file={file} />
      </span>
    </>
  )
}
