import clsx from 'clsx'
import { Ellipsis, type LucideIcon } from 'lucide-react'
import { DropdownMenu } from 'radix-ui'
import { type ReactNode, useRef } from 'react'
import { attempt } from './attempt.ts'
import { Button } from './button.tsx'
import { Keys } from './keys.tsx'
import { allows, type Right, useRole } from './rights.ts'

/** Something that the user can do, from a menu, the palette or the keyboard. */
export interface Action {
  title: string
  icon: LucideIcon
  run(): unknown
  /** A shortcut, such as `d` or `mod+k`. */
  keys?: string
  /** Two quick presses of its shortcut count as one. */
  once?: boolean
  danger?: boolean
  hidden?: boolean
  needs?: Right
}

export function Menu(props: { label: string; actions: Action[]; trigger?: ReactNode; needs?: Right }): ReactNode {
  const { label, trigger } = props
  const { role } = useRole()
  const actions = props.actions.filter(({ needs }) => allows(role, props.needs ?? needs))
  // An action runs once the menu has given focus back, so that a dialog which it opens knows where to return.
  const chosen = useRef<Action>(null)
  const runChosen = (): void => {
    const action = chosen.current
    chosen.current = null
    if (action) queueMicrotask(() => void attempt(action.run))
  }
  if (role !== 'admin' && actions.every(({ hidden }) => hidden)) return null
  return (
    <DropdownMenu.Root modal={false}>
      <DropdownMenu.Trigger asChild>
        {trigger ?? <Button look="quiet" icon={Ellipsis} aria-label={label} />}
      </DropdownMenu.Trigger>
      <DropdownMenu.Portal>
        <DropdownMenu.Content
          align="end"
          sideOffset={4}
          collisionPadding={8}
          onCloseAutoFocus={runChosen}
          className="popup max-h-(--radix-popper-available-height) min-w-52 overflow-y-auto p-1"
        >
          {actions
            .filter((action) => !action.hidden)
            .map((action) => (
              <DropdownMenu.Item
                key={action.title}
                className={clsx('option', action.danger && 'text-bad')}
                onSelect={() => {
                  chosen.current = action
                }}
              >
                <action.icon className={clsx(!action.danger && 'text-soft')} />
                <span className="flex-1">{action.title}</span>
                {action.keys && <Keys keys={action.keys} />}
              </DropdownMenu.Item>
            ))}
        </DropdownMenu.Content>
      </DropdownMenu.Portal>
    </DropdownMenu.Root>
  )
}
