import { type UseMutationOptions, type UseMutationResult, useMutation } from '@tanstack/react-query'
import { hasCode } from '@tenuto/contracts'
import clsx from 'clsx'
import {
  type ComponentProps,
  createContext,
  type ReactNode,
  type SyntheticEvent,
  useContext,
  useId,
  useRef,
  useState,
} from 'react'
import { Button } from './button.tsx'
import { Dialog, openDialog, useCloseDialog } from './dialog.tsx'
import { type Right, useCan } from './rights.ts'
import { Callout } from './states.tsx'
import { problemsOf } from './words.tsx'

type FieldProps = { label: string; hint?: string } & ComponentProps<'input'>
type SelectProps = { label: string; options: Record<string, string> } & ComponentProps<'select'>

const OBSTACLES = { unapplied_changes: 'There are unapplied changes', chat_in_use: 'You have worked in another entry' }

/** What is wrong with the fields of the form, by their names. */
const Problems = createContext(new Map<string | undefined, string>())

export function Field({ label, hint, ...input }: FieldProps): ReactNode {
  return (
    <Labelled label={label} hint={hint} name={input.name}>
      {(control) => <input className="field" autoComplete="off" {...control} {...input} />}
    </Labelled>
  )
}

/** `className` places it in a form. */
export function TextArea({
  label,
  hint,
  className,
  ...area
}: { label: string; hint?: string } & ComponentProps<'textarea'>): ReactNode {
  return (
    <Labelled label={label} hint={hint} name={area.name} className={className}>
      {(control) => <textarea className="field h-auto py-2" {...control} {...area} />}
    </Labelled>
  )
}

export function Select({ label, options, ...select }: SelectProps): ReactNode {
  return (
    <Labelled label={label} name={select.name} className="min-w-0">
      {(control) => (
        <select className="field" {...control} {...select}>
          {Object.entries(options).map(([value, name]) => (
            <option key={value} value={value}>
              {name}
            </option>
          ))}
        </select>
      )}
    </Labelled>
  )
}

function Labelled(props: {
  label: string
  name: string | undefined
  hint?: string
  className?: string
  children(control: { id: string; 'aria-describedby'?: string; 'aria-invalid'?: true }): ReactNode
}): ReactNode {
  const id = useId()
  const problem = useContext(Problems).get(props.name)
  const note = problem ?? props.hint
  return (
    <div className={clsx('grid content-start gap-1.5', props.className)}>
      <label htmlFor={id} className="font-medium">
        {props.label}
      </label>
      {props.children({ id, 'aria-describedby': note && `${id}-note`, 'aria-invalid': problem ? true : undefined })}
      {note && (
        <p id={`${id}-note`} role={problem && 'alert'} className={clsx('text-xs', problem ? 'text-bad' : 'text-soft')}>
          {note}
        </p>
      )}
    </div>
  )
}

/** A form that hands its fields to `onSubmit`, and never leaves the page. */
export function Form(props: { className: string; onSubmit(data: FormData): void; children: ReactNode }): ReactNode {
  const submit = (event: SyntheticEvent<HTMLFormElement>): void => {
    event.preventDefault()
    props.onSubmit(new FormData(event.currentTarget))
  }
  return <form {...props} onSubmit={submit} />
}

export function Checkbox({ children, needs, ...input }: ComponentProps<'input'> & { needs?: Right }): ReactNode {
  if (!useCan(needs)) return null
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
  keepsText?: boolean
  /** Gets the named fields. The dialog closes when this resolves, and shows the error if it rejects. */
  onSubmit(fields: Record<string, string>): unknown
  children: ReactNode
}

export function FormDialog({ action, danger, onSubmit, children, ...dialog }: FormDialogProps): ReactNode {
  const close = useCloseDialog()
  const [names, setNames] = useState<string[]>([])
  const submit = useSubmit({
    mutationFn: async (data: FormData) => {
      setNames([...data.keys()])
      return onSubmit(Object.fromEntries([...data].map(([name, value]) => [name, String(value)])))
    },
    onSuccess: close,
  })
  const problems = new Map(
    problemsOf(submit.error).map((problem) => [problem.names.find((name) => names.includes(name)), problem.sentence]),
  )
  const isAllBesideFields = problems.size > 0 && !problems.has(undefined)
  problems.delete(undefined)
  return (
    <Dialog {...dialog}>
      <Form className="flex flex-col gap-4" onSubmit={submit.mutate}>
        <Problems value={problems}>{children}</Problems>
        {submit.error && !isAllBesideFields && <Callout tone="bad">{submit.error.message}</Callout>}
        <div className="flex justify-end gap-2">
          <Button onClick={close}>Cancel</Button>
          <Button type="submit" look={danger ? 'danger' : 'primary'} busy={submit.isPending}>
            {action}
          </Button>
        </div>
      </Form>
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

/** A mutation that is not begun again while it runs. `isPending` cannot tell that: it turns true only at a later render. */
export function useSubmit<Input = void>(
  options: UseMutationOptions<unknown, Error, Input>,
): Pick<UseMutationResult, 'error' | 'isPending' | 'reset'> & { mutate(input: Input): void } {
  const running = useRef(false)
  const onSettled = (): void => {
    running.current = false
  }
  const { mutate, error, isPending, reset } = useMutation({ ...options, onSettled })
  const mutateOnce = (input: Input): void => {
    if (running.current) return
    running.current = true
    mutate(input)
  }
  return { mutate: mutateOnce, error, isPending, reset }
}

/** Does something that the daemon refuses without force, after asking if it does refuse. Gives whether it was done. */
export async function withForce(verb: string, act: (force: boolean) => Promise<unknown>): Promise<boolean> {
  try {
    await act(false)
  } catch (error) {
    if (!hasCode(error, 'unapplied_changes', 'chat_in_use')) throw error
    const question = {
      title: OBSTACLES[error.code as keyof typeof OBSTACLES],
      text: error.message,
      action: `${verb} anyway`,
    }
    if (!(await confirm({ ...question, danger: true }))) return false
    await act(true)
  }
  return true
}
