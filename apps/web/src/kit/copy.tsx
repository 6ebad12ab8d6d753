import { Check, Copy } from 'lucide-react'
import { type ReactNode, useEffect, useState } from 'react'
import { IconButton } from './button.tsx'

export async function copyText(text: string): Promise<void> {
  if (!navigator.clipboard) throw new Error('The browser allows copying only over HTTPS. Select the text instead.')
  await navigator.clipboard.writeText(text)
}

export function saveFile(name: string, content: Blob): void {
  // As plain bytes, so that an agent's HTML or SVG can never open as a page of this origin.
  const href = URL.createObjectURL(new Blob([content], { type: 'application/octet-stream' }))
  Object.assign(document.createElement('a'), { href, download: name }).click()
  setTimeout(() => URL.revokeObjectURL(href), 60_000)
}

export function CopyButton({ text, label }: { text: string; label: string }): ReactNode {
  const [copied, setCopied] = useState(false)
  useEffect(() => {
    if (!copied) return
    const timer = setTimeout(() => setCopied(false), 1500)
    return () => clearTimeout(timer)
  }, [copied])
  const copy = (): Promise<void> => copyText(text).then(() => setCopied(true))
  return (
    <IconButton icon={copied ? Check : Copy} label={copied ? 'Copied' : label} onClick={copy} className="*:size-3.5" />
  )
}

/** A command to run in a terminal. */
export function CommandLine({ text }: { text: string }): ReactNode {
  return (
    <div className="flex items-center gap-2 rounded-md border bg-sunken pl-2.5">
      <code className="output min-w-0 flex-1 py-1">{text}</code>
      <CopyButton text={text} label="Copy command" />
    </div>
  )
}
