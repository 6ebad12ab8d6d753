import { importInParts, type MemoryHealth, type MemoryImport } from '@tenuto/contracts'
import { decodeText } from '@tenuto/formats/text'
import { strToU8, zipSync } from 'fflate'
import { Download, RefreshCw, RotateCcw, Upload } from 'lucide-react'
import { type ReactNode, useRef, useState } from 'react'
import { toast } from 'sonner'
import { api, useApi } from '../daemon/api.ts'
import { attempt } from '../kit/attempt.ts'
import { Button } from '../kit/button.tsx'
import { saveFile } from '../kit/copy.tsx'
import { Ago, plural } from '../kit/format.tsx'
import { Only } from '../kit/rights.ts'
import { Facts, Rows, Section } from '../kit/section.tsx'
import { Callout, Loaded } from '../kit/states.tsx'
import { Words } from '../kit/words.tsx'
import { Link } from '../layout/panes.tsx'
import { Meaning } from './meaning.tsx'
import { changing, POLLED } from './refresh.ts'

export function Health({ projectId: project_id }: { projectId?: string }): ReactNode {
  const health = useApi('getMemoryHealth', { project_id }, POLLED)
  const reindex = async (): Promise<void> => {
    const { queued } = await changing(api.reindexMemory({ project_id }))
    toast(`Indexing ${plural(queued, 'text')} again. Search works meanwhile.`)
  }
  const actions = (
    <Button needs="admin" icon={RefreshCw} onClick={reindex}>
      Reindex
    </Button>
  )
  return (
    <Loaded query={health}>
      {(health) => (
        <>
          <Section title="Health" actions={actions}>
            <Facts facts={factsOf(health)} />
          </Section>
          <Only needs="admin">
            <Meaning health={health} />
          </Only>
          {health.extraction.using && <Failures failures={health.extraction.failures} />}
          <Transfer projectId={project_id} />
        </>
      )}
    </Loaded>
  )
}

function factsOf({ entries, indexed, backlog, embeddings, extraction }: MemoryHealth): Record<string, string> {
  const counts = (figures: Record<string, number>): string =>
    Object.entries(figures)
      .map(([name, figure]) => `${figure.toLocaleString('en')} ${name}`)
      .join(' · ')
  return {
    Entries: counts(entries),
    'Indexed passages': counts(backlog > 0 ? { ...indexed, waiting: backlog } : indexed),
    Embeddings: embeddings
      ? [embeddings.model, plural(embeddings.vectors, 'vector'), embeddings.error].filter(Boolean).join(' · ')
      : 'Off. Search goes by keywords.',
    Extraction: extraction.using ?? 'Off. Set memory.model or memory.agent in config.toml.',
  }
}

function Failures({ failures }: { failures: MemoryHealth['extraction']['failures'] }): ReactNode {
  return (
    <Section title="Failed extractions">
      <Rows empty="None.">
        {failures.map(({ chat_id, title, error, failed_at }) => (
          <li key={chat_id} className="flex items-start gap-2 py-2.5 pr-2 pl-3.5">
            <div className="grid min-w-0 flex-1 gap-1">
              <Link to={`/chats/${chat_id}`} className="truncate font-medium hover:underline">
                {title || 'Untitled'}
              </Link>
              <p className="text-soft text-xs wrap-anywhere">
                <Words text={error} /> · <Ago at={failed_at} />
              </p>
            </div>
            <Button needs="write" icon={RotateCcw} onClick={() => changing(api.replayExtractions({ chat_id }))}>
              Replay
            </Button>
          </li>
        ))}
      </Rows>
    </Section>
  )
}

function Transfer({ projectId: project_id }: { projectId?: string }): ReactNode {
  const input = useRef<HTMLInputElement>(null)
  const [result, setResult] = useState<Omit<MemoryImport, 'batch_id'>>()
  const download = async (): Promise<void> => {
    const { files } = await api.exportMemory({ project_id })
    const archive = zipSync(Object.fromEntries(files.map(({ path, text }) => [`memory/${path}`, strToU8(text)])))
    saveFile('memory.zip', new Blob([new Uint8Array(archive)]))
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
      <Button needs="write" icon={Upload} onClick={() => input.current?.click()}>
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
