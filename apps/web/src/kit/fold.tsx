import clsx from 'clsx'
import { ChevronRight } from 'lucide-react'
import { type ReactNode, useState } from 'react'

interface FoldProps {
  summary: ReactNode
  /** Holds until the user folds or unfolds it. */
  open?: boolean
  className?: string
  children: ReactNode
}

/** A line that unfolds. What is inside is not drawn until it does. */
export function Fold({ summary, open: usual = false, className, children }: FoldProps): ReactNode {
  const [chosen, setChosen] = useState<boolean>()
  const open = chosen ?? usual
  return (
    <div className={className}>
      <button
        type="button"
        aria-expanded={open}
        onClick={() => setChosen(!open)}
        className="flex min-h-control w-full items-center gap-2 rounded-md px-2.5 py-1.5 text-left text-sm hover:bg-sunken"
      >
        {summary}
        <ChevronRight className={clsx('size-3.5 text-soft', open && 'rotate-90')} />
      </button>
      {open && children}
    </div>
  )
}

/** A box that scrolls, which the keyboard can reach. */
export function Scroller(props: { label: string; className?: string; children: ReactNode }): ReactNode {
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: Safari lets the keyboard scroll only what can take focus
    <section tabIndex={0} aria-label={props.label} className={clsx('relative overflow-auto', props.className)}>
      {props.children}
    </section>
  )
}
