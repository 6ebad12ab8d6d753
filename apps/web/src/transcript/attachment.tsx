import type { Attachment } from '@tenuto/contracts'
import { Paperclip } from 'lucide-react'
import type { ReactNode } from 'react'
import { api } from '../daemon/api.ts'
import { Button } from '../kit/button.tsx'
import { saveFile } from '../kit/copy.tsx'
import { bytes } from '../kit/format.tsx'
import { Picture } from '../kit/picture.tsx'

export function AttachmentView({ file }: { file: Attachment }): ReactNode {
  const load = (): Promise<Blob> => api.getAttachment({ id: file.id })
  return (
    <div className="flex flex-col items-end gap-1">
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
