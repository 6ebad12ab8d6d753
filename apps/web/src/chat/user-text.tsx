import { shorten } from '@tenuto/contracts'
import clsx from 'clsx'
import { type MouseEvent, type ReactNode, useState } from 'react'
import { flushSync } from 'react-dom'
import { Button } from '../kit/button.tsx'

const SHOWN_LINES = 12
const SHOWN_CHARACTERS = 1200

/** What an agent was sent. A pasted log or report shows only its start until it is asked for. */
export function UserText({ text, isOwn }: { text: string; isOwn: boolean }): ReactNode {
  const [whole, setWhole] = useState(false)
  const start = shorten(text.split('\n', SHOWN_LINES).join('\n'), SHOWN_CHARACTERS)
  const isLong = text.length > 1.5 * start.length
  const toggle = ({ currentTarget }: MouseEvent): void => {
    flushSync(() => setWhole(!whole))
    if (whole) currentTarget.scrollIntoView({ block: 'nearest' })
  }
  return (
    <>
      <p
        className={clsx(
          'whitespace-pre-wrap rounded-xl px-3.5 py-2 text-base wrap-anywhere',
          isOwn ? 'bg-hover' : 'border',
        )}
      >
        {isLong && !whole ? start.replace(/…?$/, '…') : text}
      </p>
      {isLong && (
        <Button look="quiet" aria-expanded={whole} onClick={toggle}>
          {whole ? 'Show less' : 'Show all'}
        </Button>
      )}
    </>
  )
}
