import type { MemoryHealth } from '@tenuto/contracts'
import { RefreshCw, RotateCcw } from 'lucide-react'
import type { ReactNode } from 'react'
import { toast } from 'sonner'
import { api, useApi } from '../daemon/api.ts'
import { Button } from '../kit/button.tsx'
import { Ago, plural } from '../kit/format.tsx'
import { Facts, Rows, Section } from '../kit/section.tsx'
import { Loaded } from '../kit/states.tsx'
import { Link } from '../layout/panes.tsx'
import { changing, POLLED } from './refresh.ts'
import { Transfer } from './transfer.tsx'

export function Health({ projectId: project_id }: { projectId?: string }): ReactNode {
  const health = useApi('getMemoryHealth', { project_id }, POLLED)
  const reindex = async (): Promise<void> => {
    const { queued } = await changing(api.reindexMemory({ project_id }))
    toast(`Indexing ${plural(queued, 'text')} again. Search works meanwhile.`)
  }
  const actions = (
    <Button icon={RefreshCw} onClick={reindex}>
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
                {error} · <Ago at={failed_at} />
              </p>
            </div>
            <Button icon={RotateCcw} onClick={() => changing(api.replayExtractions({ chat_id }))}>
              Replay
            </Button>
          </li>
        ))}
      </Rows>
    </Section>
  )
}
