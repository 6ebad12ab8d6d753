import clsx from 'clsx'
import { ChevronRight } from 'lucide-react'
import { type ComponentProps, type ReactNode, useState } from 'react'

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
export function Scroller({ label, className, ...rest }: ComponentProps<'section'> & { label: string }): ReactNode {
  // biome-ignore lint/a11y/noNoninteractiveTabindex: Safari lets the keyboard scroll only what can take focus
  return <section tabIndex={0} aria-label={label} className={clsx('relative overflow-auto', className)} {...rest} />
}

// biome-ignore lint/suspicious/noControlCharactersInRegex: a terminal's colour codes start with the escape character
const COLOUR_CODES = /\u001b\[[\d;?]*[a-zA-Z]/g

/** What a program printed. The reversed column keeps it scrolled to its end as it grows. */
export function Output({ label, text, className }: { label: string; text: string; className?: string }): ReactNode {
  return (
    <Scroller label={label} className={clsx('flex max-h-72 flex-col-reverse bg-sunken', className)}>
      <pre className="output px-3 py-2">{text.replace(COLOUR_CODES, '')}</pre>
    </Scroller>
  )
}
