import { type ComponentProps, type ReactNode, useId } from 'react'
import { Button } from './button.tsx'
import { Dialog, openDialog, useCloseDialog } from './dialog.tsx'
import { Callout } from './states.tsx'
import { useSubmit } from './submit.ts'

type FieldProps = { label: string; hint?: string } & ComponentProps<'input'>

export function Field({ label, hint, ...input }: FieldProps): ReactNode {
  const id = useId()
  return (
    <div className="grid gap-1.5">
      <label htmlFor={id} className="font-medium">
        {label}
      </label>
      <input id={id} className="field" autoComplete="off" aria-describedby={hint && `${id}-hint`} {...input} />
      {hint && (
        <p id={`${id}-hint`} className="text-soft text-xs">
          {hint}
        </p>
      )}
    </div>
  )
}

export function Select({
  label,
  options,
  ...select
}: { label: string; options: Record<string, string> } & ComponentProps<'select'>): ReactNode {
  const id = useId()
  return (
    <div className="grid min-w-0 gap-1.5">
      <label htmlFor={id} className="font-medium">
        {label}
      </label>
      <select id={id} className="field" {...select}>
        {Object.entries(options).map(([value, name]) => (
          <option key={value} value={value}>
            {name}
          </option>
        ))}
      </select>
    </div>
  )
}

export function Checkbox({ children, ...input }: ComponentProps<'input'>): ReactNode {
  return (
    <label className="inline-flex min-h-control min-w-control shrink-0 cursor-pointer items-center justify-center gap-2">
      <input type="checkbox" className="size-3.5 cursor-pointer pointer-coarse:size-4.5" {...input} />
      {children}
    </label>
  )
}

interface FormDialogProps {
  title: string
  /** The words on the button that submits. */
  action: string
  danger?: boolean
  wide?: boolean
  /** Gets the named fields. The dialog closes when this resolves, and shows the error if it rejects. */
  onSubmit(fields: Record<string, string>): unknown
  children: ReactNode
}

export function FormDialog({ title, action, danger, wide, onSubmit, children }: FormDialogProps): ReactNode {
  const close = useCloseDialog()
  const submit = useSubmit({
    mutationFn: async (data: FormData) =>
      onSubmit(Object.fromEntries([...data].map(([name, value]) => [name, String(value)]))),
    onSuccess: close,
  })
  return (
    <Dialog title={title} wide={wide}>
      <form
        className="flex flex-col gap-4"
        onSubmit={(event) => {
          event.preventDefault()
          submit.mutate(new FormData(event.currentTarget))
        }}
      >
        {children}
        {submit.error && <Callout tone="bad">{submit.error.message}</Callout>}
        <div className="flex justify-end gap-2">
          <Button onClick={close}>Cancel</Button>
          <Button type="submit" look={danger ? 'danger' : 'primary'} busy={submit.isPending}>
            {action}
          </Button>
        </div>
      </form>
    </Dialog>
  )
}

/** Asks before something that is hard to take back. */
export async function confirm(question: {
  title: string
  text: string
  action: string
  danger?: boolean
}): Promise<boolean> {
  let agreed = false
  const agree = (): void => {
    agreed = true
  }
  await openDialog(
    <FormDialog {...question} onSubmit={agree}>
      <p className="text-soft wrap-anywhere">{question.text}</p>
    </FormDialog>,
  )
  return agreed
}

/** A dialog with one field, which stays open until `onSubmit` takes the text. */
export function askText(
  question: { title: string; action: string; onSubmit(text: string): unknown } & Omit<FieldProps, 'onSubmit'>,
): void {
  const { title, action, onSubmit, ...field } = question
  void openDialog(
    <FormDialog title={title} action={action} onSubmit={({ text = '' }) => onSubmit(text.trim())}>
      <Field name="text" required {...field} />
    </FormDialog>,
  )
}
