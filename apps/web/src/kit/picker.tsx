import type { Choice } from '@tenuto/contracts'
import clsx from 'clsx'
import { Command } from 'cmdk'
import { Check, ChevronDown } from 'lucide-react'
import { Popover, RadioGroup } from 'radix-ui'
import { type ReactNode, useState } from 'react'
import { attempt } from './attempt.ts'
import { Button } from './button.tsx'

interface PickerProps {
  label: string
  value: string
  choices: Choice[]
  onPick(id: string): unknown
  onOpen?(): void
  /** Drawn in the button in place of the chosen name. */
  children?: ReactNode
  /** A line under the list. */
  note?: ReactNode
  look?: 'quiet' | 'outline'
}

/** One of a list that may be long, so it can be searched. */
export function Picker({ label, value, choices, onPick, onOpen, children, note, look }: PickerProps): ReactNode {
  const [open, setOpen] = useState(false)
  const name = choices.find((choice) => choice.id === value)?.name ?? value
  const toggle = (next: boolean): void => {
    setOpen(next)
    if (next) onOpen?.()
  }
  return (
    <Popover.Root open={open} onOpenChange={toggle}>
      <Popover.Trigger asChild>
        <Button look={look ?? 'quiet'} className="relative gap-1! font-normal">
          <span className="sr-only">{label}: </span>
          {children ?? <span className="max-w-40 truncate">{name}</span>}
          <ChevronDown className="size-3 text-soft" />
        </Button>
      </Popover.Trigger>
      <Popover.Portal>
        <Popover.Content aria-label={label} align="start" sideOffset={4} collisionPadding={8} className="popup w-72">
          <Command label={label} loop defaultValue={`#${value}`}>
            <Command.Input placeholder={`${label}…`} className="h-9 w-full border-b px-3 outline-none" />
            <Command.List label={label} className="max-h-72 overflow-y-auto p-1">
              {choices.map((choice) => (
                <Command.Item
                  key={choice.id}
                  value={`#${choice.id}`}
                  keywords={[choice.name]}
                  className="option"
                  onSelect={() => {
                    setOpen(false)
                    void attempt(() => onPick(choice.id))
                  }}
                >
                  <span className="min-w-0 flex-1 wrap-anywhere">
                    {choice.name}
                    {choice.description && <span className="block text-soft text-xs">{choice.description}</span>}
                  </span>
                  <Check className={clsx('text-accent', choice.id !== value && 'invisible')} />
                </Command.Item>
              ))}
            </Command.List>
            <Command.Empty className="px-3 pb-3 text-soft">Nothing matches.</Command.Empty>
          </Command>
          {note && <p className="border-t px-3 py-2 text-soft text-xs">{note}</p>}
        </Popover.Content>
      </Popover.Portal>
    </Popover.Root>
  )
}

interface SegmentsProps<Value extends string> {
  label: string
  value: Value
  /** Each value's name. */
  options: Record<Value, string>
  onChange(value: NoInfer<Value>): void
}

/** One of a few, all in sight. */
export function Segments<Value extends string>({ label, value, options, onChange }: SegmentsProps<Value>): ReactNode {
  return (
    <RadioGroup.Root
      aria-label={label}
      value={value}
      onValueChange={(next) => onChange(next as Value)}
      className="inline-flex h-control shrink-0 rounded-md bg-hover p-0.5"
    >
      {Object.entries<string>(options).map(([id, name]) => (
        <RadioGroup.Item
          key={id}
          value={id}
          className="rounded-[5px] px-2.5 font-medium text-soft text-xs aria-checked:bg-page aria-checked:text-ink aria-checked:shadow-xs"
        >
          {name}
        </RadioGroup.Item>
      ))}
    </RadioGroup.Root>
  )
}
