import type { Attachment, Part, PlanEntry } from '@tenuto/contracts'
import clsx from 'clsx'
import { Brain, Paperclip } from 'lucide-react'
import { createElement, memo, type ReactNode } from 'react'
import { api } from '../daemon/api.ts'
import { Button } from '../kit/button.tsx'
import { saveFile } from '../kit/copy.tsx'
import { Fold } from '../kit/fold.tsx'
import { bytes } from '../kit/format.tsx'
import { Picture } from '../kit/picture.tsx'
import { StatusIcon } from '../kit/status.tsx'
import { Markdown } from '../text/markdown.tsx'
import { NoticeView } from './notice.tsx'
import { PermissionCard } from './permission.tsx'
import { ToolCard } from './tool-call.tsx'

interface PartsProps {
  chatId: string
  parts: Part[]
  streaming?: boolean
  /** Tool calls start open, as that of the user's own `!command` does. */
  unfolded?: boolean
}

/** A message's parts, in order. They are only ever appended or replaced, so a part's place is its key. */
export function Parts({ chatId, parts, streaming = false, unfolded }: PartsProps): ReactNode {
  if (parts.length === 0) return null
  return (
    <div className="flex min-w-0 flex-col gap-2.5">
      {parts.map((part, key) => createElement(PartView, { key, chatId, part, streaming, unfolded }))}
    </div>
  )
}

const PartView = memo(function PartView(props: Omit<PartsProps, 'parts'> & { part: Part }): ReactNode {
  const { chatId, part, streaming = false, unfolded } = props
  switch (part.type) {
    case 'text':
      return part.text.trim() && <Markdown text={part.text} />
    case 'reasoning':
      return <Reasoning text={part.text} />
    case 'tool':
      return <ToolCard call={part} open={unfolded} />
    case 'plan':
      return <Plan entries={part.entries} streaming={streaming} />
    case 'permission':
      return <PermissionCard request={part} />
    case 'notice':
      return <NoticeView chatId={chatId} notice={part} />
    case 'attachment':
      return <AttachmentView file={part} />
  }
})

function Reasoning({ text }: { text: string }): ReactNode {
  const summary = (
    <>
      <Brain className="size-3.5" />
      <span className="font-medium">Reasoning</span>
      <span className="flex-1 truncate">{text.slice(0, 200)}</span>
    </>
  )
  return (
    <Fold summary={summary} className="border border-transparent text-soft">
      <div className="mt-1 ml-4 border-l pl-4 *:text-sm *:leading-5">
        <Markdown text={text} />
      </div>
    </Fold>
  )
}

function Plan({ entries, streaming }: { entries: PlanEntry[]; streaming: boolean }): ReactNode {
  const statuses = { pending: 'to_do', in_progress: streaming ? 'running' : 'pending', completed: 'completed' } as const
  return (
    <div className="card px-2.5 py-2">
      <p className="mb-1 flex justify-between text-soft text-xs">
        <span className="font-medium">Plan</span>
        {entries.filter((entry) => entry.status === 'completed').length} of {entries.length}
      </p>
      <ul aria-label="Plan">
        {entries.map(({ text, status }, key) =>
          createElement(
            'li',
            { key, className: clsx('flex gap-2 py-0.5 leading-5 *:mt-0.75', status === 'completed' && 'text-soft') },
            <StatusIcon status={statuses[status]} />,
            text,
          ),
        )}
      </ul>
    </div>
  )
}

function AttachmentView({ file }: { file: Attachment }): ReactNode {
  const load = (): Promise<Blob> => api.getAttachment({ id: file.id })
  return (
    <div className="flex flex-col items-start gap-1 in-[.items-end]:items-end">
      {file.media_type.startsWith('image/') && (
        <Picture cacheKey={file.id} load={load} mediaType={file.media_type} alt={file.name} className="card max-h-48" />
      )}
      <Button icon={Paperclip} onClick={async () => saveFile(file.name, await load())} className="text-xs">
        <span className="max-w-44 truncate">{file.name}</span>
        <span className="font-normal text-soft">{bytes(file.size)}</span>
      </Button>
    </div>
  )
}
