import type { Attachment } from '@tenuto/contracts'
import { Download, Trash2 } from 'lucide-react'
import type { ReactNode } from 'react'
import { ALL, api, refresh, useApi } from '../daemon/api.ts'
import { IconButton } from '../kit/button.tsx'
import { saveFile } from '../kit/copy.tsx'
import { confirm } from '../kit/form.tsx'
import { Ago, bytes } from '../kit/format.tsx'
import { LoadedRows, Section } from '../kit/section.tsx'
import { Badge } from '../kit/states.tsx'
import { Page, type PageProps } from '../layout/page.tsx'
import { Link } from '../layout/panes.tsx'

/** What a chat keeps beside its messages and its code. */
export default function KeptPage({ id }: PageProps): ReactNode {
  const fresh = { staleTime: 0 }
  return (
    <Page title="Artifacts and uploads">
      <Section title="Artifacts">
        <LoadedRows
          query={useApi('listArtifacts', { id, ...ALL }, fresh)}
          empty="Ask an agent for a chart, a table or a report."
        >
          {({ id, type, title, created_at }) => (
            <li key={id}>
              <Link to={`/artifacts/${id}`} className="flex h-10 items-center gap-2 px-3.5 hover:bg-sunken">
                <span className="truncate font-medium">{title}</span>
                <Badge>{type}</Badge>
                <span className="ml-auto shrink-0 text-soft text-xs">
                  <Ago at={created_at} />
                </span>
              </Link>
            </li>
          )}
        </LoadedRows>
      </Section>
      <Section title="Uploads">
        <LoadedRows query={useApi('listAttachments', { id, ...ALL }, fresh)} empty="Nothing is attached in this chat.">
          {(file) => <Upload key={file.id} file={file} />}
        </LoadedRows>
      </Section>
    </Page>
  )
}

function Upload({ file: { id, name, size } }: { file: Attachment }): ReactNode {
  const remove = async (): Promise<void> => {
    const text = `${name} is deleted for good. An agent that has read it may still remember what it held.`
    if (!(await confirm({ title: 'Delete the upload?', text, action: 'Delete', danger: true }))) return
    await api.deleteAttachment({ id })
    await refresh('listAttachments')
  }
  return (
    <li className="flex min-h-10 items-center gap-2 pr-1.5 pl-3.5">
      <span className="truncate font-medium">{name}</span>
      <span className="mr-auto shrink-0 text-soft text-xs">{bytes(size)}</span>
      <IconButton
        icon={Download}
        label={`Download ${name}`}
        onClick={async () => saveFile(name, await api.getAttachment({ id }))}
      />
      <IconButton needs="write" icon={Trash2} label={`Delete ${name}`} onClick={remove} />
    </li>
  )
}
