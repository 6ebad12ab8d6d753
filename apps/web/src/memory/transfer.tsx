import { importInParts, type MemoryImport } from '@tenuto/contracts'
import { decodeText } from '@tenuto/formats/text'
import { strToU8, zipSync } from 'fflate'
import { Download, Upload } from 'lucide-react'
import { type ReactNode, useRef, useState } from 'react'
import { api } from '../daemon/api.ts'
import { attempt } from '../kit/attempt.ts'
import { Button } from '../kit/button.tsx'
import { plural } from '../kit/format.tsx'
import { Section } from '../kit/section.tsx'
import { Callout } from '../kit/states.tsx'
import { changing } from './refresh.ts'

export function Transfer({ projectId: project_id }: { projectId?: string }): ReactNode {
  const input = useRef<HTMLInputElement>(null)
  const [result, setResult] = useState<Omit<MemoryImport, 'batch_id'>>()
  const download = async (): Promise<void> => {
    const { files } = await api.exportMemory({ project_id })
    const archive = zipSync(Object.fromEntries(files.map(({ path, text }) => [`memory/${path}`, strToU8(text)])))
    const href = URL.createObjectURL(new Blob([new Uint8Array(archive)], { type: 'application/zip' }))
    Object.assign(document.createElement('a'), { href, download: 'memory.zip' }).click()
    setTimeout(URL.revokeObjectURL, 60_000, href)
  }
  const upload = async (chosen: File[]): Promise<void> => {
    const files = chosen
      .filter(({ name }) => /\.(?:md|markdown)$/i.test(name))
      .map((file) => ({
        path: file.webkitRelativePath || file.name,
        read: async () => decodeText(new Uint8Array(await file.arrayBuffer()), file.name),
      }))
    setResult(await changing(importInParts(files, (part) => api.importMemory({ ...part, project_id }))))
  }
  const actions = (
    <>
      <Button icon={Download} onClick={download}>
        Export
      </Button>
      <Button icon={Upload} onClick={() => input.current?.click()}>
        Import a folder
      </Button>
    </>
  )
  return (
    <Section title="As Markdown" actions={actions}>
      <p className="text-soft">
        One file for each entry, and a MEMORY.md index.{' '}
        {project_id
          ? "It covers this project's entries and the global ones. An export also holds its facts, wiki, journal and dreams."
          : 'Choose a project to include its entries; these are the global ones.'}
      </p>
      <input
        ref={input}
        type="file"
        hidden
        {...{ webkitdirectory: '' }}
        onChange={({ target }) => {
          const chosen = [...(target.files ?? [])]
          target.value = ''
          void attempt(() => upload(chosen))
        }}
      />
      {result && (
        <Callout tone={result.problems.length > 0 ? 'warn' : 'accent'}>
          {[
            `Read ${plural(result.written.length, 'file')}.`,
            ...result.problems.map(({ path, line, message }) => `${path}:${line}: ${message}`),
          ].join('\n')}
        </Callout>
      )}
    </Section>
  )
}
