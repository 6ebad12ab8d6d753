import { GitBranch } from 'lucide-react'
import type { ReactNode } from 'react'
import { Button } from '../kit/button.tsx'
import { plural } from '../kit/format.tsx'
import { Segments } from '../kit/picker.tsx'
import { Badge } from '../kit/states.tsx'
import { usePreferences } from '../layout/preferences.ts'
import { Counts } from './file-marks.tsx'
import { MergeBadges } from './merge-status.tsx'
import { useReview, useViewed, viewedMark } from './review.ts'

const VIEWS = { unified: 'Unified', split: 'Split' }

/** The line above the diff: how much changed, who changed it, and where the checkout stands. */
export function Summary({ onSync }: { onSync(): unknown }): ReactNode {
  const { chat, changes, checkout, taskId } = useReview()
  const view = usePreferences((preferences) => preferences.diffView)
  const marks = new Set(useViewed((viewed) => viewed.marks))
  const { files } = changes
  const agents = [...new Set(files.flatMap((file) => file.agents))]
  const total = (key: 'additions' | 'deletions'): number => files.reduce((sum, file) => sum + file[key], 0)
  const viewed = files.filter((file) => marks.has(viewedMark(chat, file))).length
  return (
    <div className="flex min-h-10 shrink-0 items-center gap-3 border-b py-1.5 pr-2 pl-4 text-soft text-xs">
      <div className="flex min-w-0 flex-1 flex-wrap items-center gap-x-3 gap-y-1">
        <span className="font-medium text-ink">{plural(files.length, 'file')}</span>
        <Counts additions={total('additions')} deletions={total('deletions')} />
        {agents.length > 1 && <span>Changes from {agents.join(', ')}</span>}
        {viewed > 0 && <span>{viewed} viewed</span>}
        {checkout && !taskId && (
          <>
            <span title={checkout.branch ?? undefined} className="flex min-w-0 items-center gap-1">
              <GitBranch className="size-3" />
              <span className="truncate">{checkout.branch ?? 'detached'}</span>
            </span>
            {checkout.checkout_branch !== checkout.branch && (
              <Badge tone="warn" title={checkout.checkout_branch ?? undefined}>
                <span className="truncate">checkout is on {checkout.checkout_branch ?? 'no branch'}</span>
              </Badge>
            )}
            <MergeBadges />
            {checkout.behind > 0 && (
              <span className="flex items-center gap-2 text-warn">
                {plural(checkout.behind, 'commit')} behind
                <Button needs="write" onClick={onSync} className="text-ink">
                  Sync
                </Button>
              </span>
            )}
          </>
        )}
      </div>
      <div className="flex @max-lg:hidden">
        <Segments
          label="Diff view"
          value={view}
          options={VIEWS}
          onChange={(diffView) => usePreferences.setState({ diffView })}
        />
      </div>
    </div>
  )
}
