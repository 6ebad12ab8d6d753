import clsx from 'clsx'
import { X } from 'lucide-react'
import { Dialog as Radix } from 'radix-ui'
import { createContext, type ReactNode, type SyntheticEvent, useContext, useEffect, useState } from 'react'
import { create } from 'zustand'
import { Button } from './button.tsx'
import { Callout } from './states.tsx'

interface OpenDialog {
  key: number
  content: ReactNode
  close(): void
}

const useDialogs = create<{ open: OpenDialog[]; count: number }>(() => ({ open: [], count: 0 }))
const Close = createContext<() => void>(() => {})

/** Shows `content`, which draws a `Dialog`, over the page. Resolves when it has closed. */
export function openDialog(content: ReactNode): Promise<void> {
  return new Promise((resolve) => {
    const key = useDialogs.getState().count + 1
    const close = (): void => {
      useDialogs.setState(({ open }) => ({ open: open.filter((dialog) => dialog.key !== key) }))
      resolve()
    }
    useDialogs.setState(({ open }) => ({ open: [...open, { key, content, close }], count: key }))
  })
}

export function closeDialogs(): void {
  for (const { close } of useDialogs.getState().open) close()
}

export function useCloseDialog(): () => void {
  return useContext(Close)
}

export function Dialogs(): ReactNode {
  return useDialogs((dialogs) => dialogs.open).map(({ key, content, close }) => (
    <Close key={key} value={close}>
      {content}
    </Close>
  ))
}

interface DialogProps {
  title: string
  wide?: boolean
  /** No title bar and no padding. */
  bare?: boolean
  /** What is typed in it is still there when it opens again, so it closes without asking. */
  keepsText?: boolean
  children: ReactNode
}

const TYPED_FIELDS = 'form :is(textarea, input:not([type=checkbox], [type=radio], [type=search]))'

/** Whether a field still holds something that was typed into it. While one does, the browser asks before a reload. */
function useTypedText(): { note(event: SyntheticEvent): void; any(): boolean } {
  const [typed] = useState(() => {
    const fields = new Set<HTMLInputElement>()
    return {
      note: ({ target }: SyntheticEvent): void => void fields.add(target as HTMLInputElement),
      any: (): boolean => [...fields].some((field) => field.isConnected && field.matches(TYPED_FIELDS) && field.value),
    }
  })
  useEffect(() => {
    const hold = (event: Event): void => void (typed.any() && event.preventDefault())
    addEventListener('beforeunload', hold)
    return () => removeEventListener('beforeunload', hold)
  }, [typed])
  return typed
}

export function Dialog({ title, wide, bare, keepsText, children }: DialogProps): ReactNode {
  const close = useCloseDialog()
  const typed = useTypedText()
  const [isAsking, setAsking] = useState(false)
  const leave = (): void => (typed.any() ? setAsking(true) : close())
  const onInput = (event: SyntheticEvent): void => {
    if (!keepsText) typed.note(event)
    setAsking(false)
  }
  const [opener] = useState(document.activeElement)
  const returnFocus = (event: Event): void => {
    event.preventDefault()
    if (opener instanceof HTMLElement && document.activeElement === document.body) opener.focus()
  }
  return (
    <Radix.Root open onOpenChange={leave}>
      <Radix.Portal>
        <Radix.Overlay className="fixed inset-0 z-50 flex items-start justify-center bg-scrim p-3 md:pt-[11vh]">
          <Radix.Content
            aria-describedby={undefined}
            onCloseAutoFocus={returnFocus}
            onChange={onInput}
            className={clsx(
              'popup relative flex max-h-full w-full flex-col rounded-xl',
              wide ? 'max-w-3xl' : 'max-w-xl',
            )}
          >
            <Radix.Title className={bare ? 'sr-only' : 'py-4 pr-14 pl-5 font-semibold text-[15px] wrap-anywhere'}>
              {title}
            </Radix.Title>
            {isAsking && (
              <div className="px-5 pb-4">
                <Callout tone="warn" actions={<Button onClick={close}>Discard it</Button>}>
                  What you typed is not saved yet.
                </Callout>
              </div>
            )}
            <div className={clsx('flex min-h-0 flex-col', !bare && 'gap-4 overflow-y-auto px-5 pb-5 *:shrink-0')}>
              {children}
            </div>
            {!bare && (
              <Button look="quiet" icon={X} aria-label="Close" onClick={leave} className="absolute top-3 right-3" />
            )}
          </Radix.Content>
        </Radix.Overlay>
      </Radix.Portal>
    </Radix.Root>
  )
}
