import { useVirtualizer } from '@tanstack/react-virtual'
import { ArrowDown, ArrowUp, Columns2, Eye, SquareCheck } from 'lucide-react'
import { type KeyboardEvent, type ReactNode, useCallback, useEffect, useMemo, useRef, useState } from 'react'
import { Scroller } from '../kit/fold.tsx'
import { focusQuietly, useArrivalFocus } from '../layout/arrival-focus.ts'
import { useCommands } from '../layout/commands.ts'
import { usePreferences } from '../layout/preferences.ts'
import { FileSection } from './file-section.tsx'
import { FileTree } from './file-tree.tsx'
import { toggleViewed, useReview, viewedMark } from './review.ts'
import { inTreeOrder } from './tree-rows.ts'

const SCROLL_KEY = /^(PageUp|PageDown|ArrowUp|ArrowDown|Home|End| )$/

/** The tree, and the diffs of the files in sight. A file's hunks are fetched when it comes near. */
export function FileList({ tree }: { tree: boolean }): ReactNode {
  const { chat, changes, picks, pick, taskId } = useReview()
  const files = useMemo(() => inTreeOrder(changes.files), [changes.files])
  const scroller = useRef<HTMLElement>(null)
  useArrivalFocus(scroller)
  const list = useVirtualizer({
    count: files.length,
    getScrollElement: () => scroller.current,
    getItemKey: useCallback((index: number) => files[index]?.path ?? index, [files]),
    estimateSize: (index) => 80 + 20 * ((files[index]?.additions ?? 0) + (files[index]?.deletions ?? 0)),
    overscan: 2,
    useFlushSync: false,
  })
  // Only a file that is wholly above moves what is in sight when its height changes.
  list.shouldAdjustScrollPositionOnItemSizeChange = (item) => item.end <= (list.scrollOffset ?? 0)

  // The last files cannot reach the top, so one that was jumped to is the current one until the reader scrolls.
  const [jumpedTo, setJumpedTo] = useState<number | null>(null)
  const items = list.getVirtualItems()
  const at = Math.min(jumpedTo ?? list.range?.startIndex ?? 0, files.length - 1)
  const current = files[at]
  // The focus follows a jump once the file is drawn, so that Tab reaches its hunks and lines.
  const toFocus = useRef<number>(null)
  useEffect(() => {
    const file = scroller.current?.querySelector<HTMLElement>(`[data-index="${toFocus.current}"]`)
    if (!file) return
    toFocus.current = null
    focusQuietly(file)
  })
  const jump = (index: number): void => {
    if (!files[index]) return
    toFocus.current = index
    setJumpedTo(index)
    list.scrollToIndex(index, { align: 'start' })
  }
  // A file that scrolls away is no longer drawn, so it hands the focus to the list first.
  const scrollByKey = ({ key, target }: KeyboardEvent): void => {
    if (!SCROLL_KEY.test(key) || !(target instanceof Element && target.matches('[data-index], [data-scroller]'))) return
    setJumpedTo(null)
    focusQuietly(scroller.current)
  }
  const view = (): void => {
    if (current) toggleViewed(viewedMark(chat, current))
    jump(at)
  }
  const select = (): void => current && pick([current.path], picks.get(current.path) === 'file' ? [] : 'file')
  const switchView = (): unknown =>
    usePreferences.setState(({ diffView }) => ({ diffView: diffView === 'split' ? 'unified' : 'split' }))
  useCommands('Files', [
    { title: 'Next file', icon: ArrowDown, keys: 'j', run: () => jump(at + 1) },
    { title: 'Previous file', icon: ArrowUp, keys: 'k', run: () => jump(at - 1) },
    { title: 'Mark the file as viewed', icon: Eye, keys: 'v', run: view },
    {
      title: 'Select the file',
      needs: 'write',
      icon: SquareCheck,
      keys: 'x',
      hidden: taskId !== undefined,
      run: select,
    },
    { title: 'Switch between unified and split', icon: Columns2, keys: 's', run: switchView },
  ])

  return (
    <div className="flex min-h-0 flex-1 flex-col @4xl:flex-row">
      {tree && files.length > 1 && (
        <FileTree files={files} current={current} onOpen={(file) => jump(files.indexOf(file))} />
      )}
      <Scroller
        ref={scroller}
        label="Diffs"
        data-scroller
        onKeyDown={scrollByKey}
        onWheel={() => setJumpedTo(null)}
        onTouchMove={() => setJumpedTo(null)}
        className="min-w-0 flex-1"
      >
        <div className="relative" style={{ height: list.getTotalSize() }}>
          <div className="absolute inset-x-0" style={{ top: items[0]?.start }}>
            {items.map(({ key, index }) => {
              const file = files[index]
              return (
                <div key={key} ref={list.measureElement} data-index={index} tabIndex={-1}>
                  {file && <FileSection file={file} current={file === current} />}
                </div>
              )
            })}
          </div>
        </div>
      </Scroller>
    </div>
  )
}
