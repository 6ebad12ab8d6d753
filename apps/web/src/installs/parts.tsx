import type { Installed, InstallPreview } from '@tenuto/contracts'
import clsx from 'clsx'
import type { ReactNode } from 'react'
import { Dialog, openDialog } from '../kit/dialog.tsx'
import { Fold, Scroller } from '../kit/fold.tsx'
import { Badge } from '../kit/states.tsx'

const LINE_LOOKS: Record<string, string> = { '+': 'text-good', '-': 'text-bad', '=': 'font-semibold' }

/** What is being consented to is shown whole, and as plain text. */
export function Preview({ preview, isUpdate }: { preview: InstallPreview; isUpdate?: boolean }): ReactNode {
  const title = isUpdate ? 'What changes' : `The files of ${preview.name}`
  return (
    <div className="grid min-w-0 gap-2">
      <pre className="output rounded-md border bg-sunken px-3 py-2">{preview.summary}</pre>
      <Fold summary={<span className="font-medium">{title}</span>} open={isUpdate} className="card">
        <Scroller label={title} className="max-h-96 bg-sunken">
          <pre className="output px-3 py-2">
            {runsOf(preview.diff).map(({ at, text }) => (
              <span key={at} className={LINE_LOOKS[text.charAt(0)]}>
                {text}
              </span>
            ))}
          </pre>
        </Scroller>
      </Fold>
    </div>
  )
}

export function InstalledRow(props: {
  item: Installed
  badges: ReactNode
  actions: ReactNode
  children: ReactNode
}): ReactNode {
  const { name, description, source, commit, enabled, problem } = props.item
  return (
    <li className="flex items-start gap-3 py-2.5 pr-2 pl-3.5">
      <div className="grid min-w-0 flex-1 gap-1">
        <p className="flex flex-wrap items-center gap-x-2 gap-y-1">
          <span className={clsx('font-medium wrap-anywhere', !enabled && 'text-soft')}>{name}</span>
          {problem ? <Badge tone="bad">not in force</Badge> : !enabled && <Badge>disabled</Badge>}
          {props.badges}
        </p>
        {description && <p className="line-clamp-3 text-soft wrap-anywhere">{description}</p>}
        <p className="font-mono text-soft text-xs wrap-anywhere">
          {source}
          {commit && ` at ${commit.slice(0, 8)}`}
        </p>
        {props.children}
        {problem && <p className="whitespace-pre-wrap text-bad text-xs wrap-anywhere">{problem}</p>}
      </div>
      {props.actions}
    </li>
  )
}

/** Lines that begin alike are one element, so that a long file is not thousands. */
function runsOf(diff: string): { at: number; text: string }[] {
  const runs: { at: number; text: string }[] = []
  for (const [at, line] of diff.split('\n').entries()) {
    const last = runs.at(-1)
    if (last && last.text.charAt(0) === line.charAt(0)) last.text += `${line}\n`
    else runs.push({ at, text: `${line}\n` })
  }
  return runs
}

export function tell(title: string, text: string): void {
  void openDialog(
    <Dialog title={title}>
      <p className="whitespace-pre-wrap text-soft wrap-anywhere">{text}</p>
    </Dialog>,
  )
}
