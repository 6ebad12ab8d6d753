import type { Attachment } from '@tenuto/contracts'
import { LoaderCircle, Paperclip, X } from 'lucide-react'
import { type ReactNode, type RefObject, useEffect, useEffectEvent, useRef, useState } from 'react'
import { create } from 'zustand'
import type { ChangeDraft } from '../../agents/draft.ts'
import { upload } from '../../daemon/upload.ts'
import { attempt } from '../../kit/attempt.ts'
import { Button, IconButton } from '../../kit/button.tsx'
import { bytes, plural } from '../../kit/format.tsx'

/** How many files are on their way, by chat. */
const useUploading = create<Record<string, number>>(() => ({}))

/** Stores files with the daemon at once, so that a draft keeps them by id. */
export function useUploads(chatId: string, change: ChangeDraft): { uploading: number; attach(files: File[]): void } {
  const uploading = useUploading((counts) => counts[chatId] ?? 0)
  const count = (more: number): void => useUploading.setState((counts) => ({ [chatId]: (counts[chatId] ?? 0) + more }))
  const attach = async (files: File[]): Promise<void> => {
    count(files.length)
    for (const file of files) {
      await attempt(async () => {
        const stored = await upload(chatId, file)
        change(({ attachments }) => ({ attachments: [...attachments, stored] }))
      })
      count(-1)
    }
  }
  return { uploading, attach }
}

export function AttachButton({ onFiles }: { onFiles(files: File[]): void }): ReactNode {
  const input = useRef<HTMLInputElement>(null)
  return (
    <>
      <IconButton icon={Paperclip} label="Attach files" onClick={() => input.current?.click()} />
      <input
        ref={input}
        type="file"
        multiple
        hidden
        onChange={({ target }) => {
          onFiles([...(target.files ?? [])])
          target.value = ''
        }}
      />
    </>
  )
}

export function AttachmentChips(props: { files: Attachment[]; uploading: number; change: ChangeDraft }): ReactNode {
  const { files, uploading, change } = props
  if (files.length + uploading === 0) return null
  return (
    <ul aria-label="Attachments" className="col-span-2 flex flex-wrap items-center gap-1.5 px-3 pt-3 text-xs">
      {files.map((file) => (
        <li key={file.id} className="flex items-center gap-1.5 rounded-md border bg-sunken pl-2">
          <span className="max-w-44 truncate font-medium">{file.name}</span>
          <span className="text-soft">{bytes(file.size)}</span>
          <Button
            look="quiet"
            icon={X}
            aria-label={`Remove ${file.name}`}
            onClick={() => change({ attachments: files.filter((other) => other !== file) })}
          />
        </li>
      ))}
      {uploading > 0 && (
        <li className="flex items-center gap-1.5 text-soft">
          <LoaderCircle className="size-3.5 animate-spin" /> Storing {plural(uploading, 'file')}…
        </li>
      )}
    </ul>
  )
}

/** Takes files that are dropped anywhere on the pane that holds `inside`. Gives whether some hover over it. */
export function useFileDrop(inside: RefObject<HTMLElement | null>, onFiles: (files: File[]) => void): boolean {
  const [hovering, setHovering] = useState(false)
  const take = useEffectEvent(onFiles)
  useEffect(() => {
    const pane = inside.current?.closest('section')
    const ending = new AbortController()
    const handle = (event: DragEvent): void => {
      if (!event.dataTransfer?.types.includes('Files')) return
      event.preventDefault()
      setHovering(event.type === 'dragover')
      if (event.type === 'drop') take([...event.dataTransfer.files])
    }
    for (const type of ['dragover', 'dragleave', 'drop'] as const) {
      pane?.addEventListener(type, handle, { signal: ending.signal })
    }
    return () => ending.abort()
  }, [inside])
  return hovering
}

/** A file that misses a chat's pane is refused. The browser would open it in the app's place. */
export function refuseStrayDrops(): void {
  window.addEventListener('dragover', (event) => {
    if (event.defaultPrevented || !event.dataTransfer?.types.includes('Files')) return
    event.preventDefault()
    event.dataTransfer.dropEffect = 'none'
  })
}
