import type { ReactNode } from 'react'
import { CopyButton } from '../kit/copy.tsx'
import { Dialog, openDialog } from '../kit/dialog.tsx'

export function Secret({ label, text }: { label: string; text: string }): ReactNode {
  return (
    <div className="flex items-center gap-2 rounded-md border bg-sunken pl-2.5">
      <output aria-label={label} className="output min-w-0 flex-1 py-1">
        {text}
      </output>
      <CopyButton text={text} label={`Copy: ${label}`} />
    </div>
  )
}

export function showOnce(title: string, advice: string, secret: { label: string; text: string }): void {
  void openDialog(
    <Dialog title={title}>
      <p className="text-soft">{advice} It is shown only this once.</p>
      <Secret {...secret} />
    </Dialog>,
  )
}
