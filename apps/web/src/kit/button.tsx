import clsx from 'clsx'
import { LoaderCircle, type LucideIcon } from 'lucide-react'
import { Tooltip } from 'radix-ui'
import { type ComponentProps, type MouseEvent, type ReactNode, useRef, useState } from 'react'
import { attempt } from './attempt.ts'
import { Keys } from './keys.tsx'
import { type Right, useCan } from './rights.ts'

const LOOKS = {
  primary: 'bg-brand text-white enabled:hover:brightness-110',
  outline: 'border border-edge bg-raised enabled:hover:bg-hover',
  quiet: 'text-soft enabled:hover:bg-hover enabled:hover:text-ink aria-expanded:bg-hover aria-pressed:bg-hover',
  danger: 'border border-bad/40 bg-bad-wash text-bad enabled:hover:border-bad',
}

interface ButtonProps extends Omit<ComponentProps<'button'>, 'onClick'> {
  look?: keyof typeof LOOKS
  icon?: LucideIcon
  busy?: boolean
  needs?: Right
  /** While a promise that it returns is pending the button is busy, and a rejection is shown to the user. */
  onClick?: (event: MouseEvent<HTMLButtonElement>) => unknown
}

export function Button(props: ButtonProps): ReactNode {
  const { look = 'outline', icon, busy, needs, onClick, className, children, ...rest } = props
  const [pending, setPending] = useState(false)
  // State would show only at the next render, which a second click can come before.
  const running = useRef(false)
  if (!useCan(needs)) return null
  const waiting = busy || pending
  const Icon = waiting && icon ? LoaderCircle : icon
  const click = (event: MouseEvent<HTMLButtonElement>): void => {
    if (busy || running.current) return
    const result = onClick?.(event)
    if (!(result instanceof Promise)) return
    running.current = true
    setPending(true)
    void attempt(() => result).then(() => {
      running.current = false
      setPending(false)
    })
  }
  return (
    <button
      type="button"
      aria-busy={waiting || undefined}
      aria-disabled={waiting || undefined}
      onClick={click}
      className={clsx(
        'inline-flex h-control min-w-control shrink-0 items-center justify-center gap-1.5 whitespace-nowrap rounded-md',
        'font-medium disabled:opacity-50 aria-busy:cursor-progress',
        look === 'primary' && 'outline-offset-2',
        children !== undefined && (look === 'quiet' ? 'px-2' : 'px-2.5'),
        LOOKS[look],
        className,
      )}
      {...rest}
    >
      {Icon && <Icon className={clsx(waiting && 'animate-spin')} />}
      {children}
    </button>
  )
}

/** A button that is only an icon. Its label is its name and its tooltip. */
export function IconButton({ label, keys, ...rest }: ButtonProps & { label: string; keys?: string }): ReactNode {
  if (!useCan(rest.needs)) return null
  return (
    <Tip text={label} keys={keys}>
      <Button look="quiet" aria-label={label} {...rest} />
    </Tip>
  )
}

export function Tip({ text, keys, children }: { text: string; keys?: string; children: ReactNode }): ReactNode {
  return (
    <Tooltip.Root>
      {/* Focus that a closing dialog or menu hands back must not raise a tooltip, which would take the next Escape. */}
      <Tooltip.Trigger asChild onFocus={(event) => event.preventDefault()}>
        {children}
      </Tooltip.Trigger>
      <Tooltip.Portal>
        <Tooltip.Content sideOffset={6} className="popup flex max-w-xs items-center gap-2 px-2 py-1 text-xs">
          {text}
          {keys && <Keys keys={keys} />}
        </Tooltip.Content>
      </Tooltip.Portal>
    </Tooltip.Root>
  )
}
