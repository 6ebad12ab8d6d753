import { providerWords, writerOf } from '@tenuto/contracts'
import type { Invocation } from '../action.ts'
import { color, report, success } from '../terminal/output.ts'
import { requireConsent } from '../terminal/prompts.ts'
import { fields, table } from '../terminal/table.ts'
import { ago, count, dotted, shortId } from '../terminal/words.ts'
import { currentTarget, exactlyOne, findEntry, inProject, isIdPrefix } from './find.ts'

export async function decisions(
  invocation: Invocation,
  entry: string | undefined,
  { limit }: { limit: number },
): Promise<void> {
  const at = await currentTarget(invocation)
  const about = entry ? { entry_id: (await findEntry(at, entry)).id } : { project_id: at.project_id }
  report(invocation, await at.api.listMemoryDecisions({ ...about, limit }), ({ items }) => {
    const rows = items.map(({ id, created_at, outcome, reverted_at, provenance, name, reason }) => [
      shortId(id),
      ago(created_at),
      reverted_at ? color.dim(`${outcome} (reverted)`) : outcome,
      writerOf(provenance),
      name,
      color.dim(reason),
    ])
    return rows.length > 0
      ? table(rows, { head: ['ID', 'WHEN', 'OUTCOME', 'BY', 'ENTRY', 'WHY'], elastic: 5 })
      : 'No decisions yet.'
  })
}

export async function revert(invocation: Invocation, typed: string): Promise<void> {
  const { api } = await currentTarget(invocation)
  const found = isIdPrefix(typed) ? (await api.listMemoryDecisions({ id_prefix: typed })).items : []
  const { id } = exactlyOne(found, `decision "${typed}"`, 'tenuto memory decisions')
  report(invocation, await api.revertMemoryDecision({ id }), ({ name, changes }) =>
    success(
      changes.length > 0
        ? `Reverted: "${name}" is as it was before that decision.`
        : 'That decision had changed nothing.',
    ),
  )
}

export async function health(invocation: Invocation): Promise<void> {
  const { api, project_id } = await currentTarget(invocation)
  const counts = (figures: Record<string, number>): string =>
    dotted(...Object.entries(figures).map(([name, figure]) => `${figure} ${name}`))
  report(
    invocation,
    await api.getMemoryHealth({ project_id }),
    ({ entries, indexed, backlog, embeddings, vectors_pending, extraction, provider, retention_days }) => {
      const facts = fields({
        Provider: provider.error ? color.red(providerWords(provider)) : providerWords(provider),
        Retention: retention_days === null ? 'off' : count(retention_days, 'day'),
        Entries: counts(entries),
        Index: dotted(counts(indexed), backlog > 0 && `${backlog} waiting`),
        Embeddings: embeddings
          ? dotted(
              embeddings.model,
              count(embeddings.vectors, 'vector'),
              vectors_pending > 0 && `${vectors_pending} waiting`,
              embeddings.error && color.red(embeddings.error),
            )
          : 'off; `tenuto memory embeddings install` turns on search by meaning',
        Extraction: extraction.using ?? 'off; set memory.model or memory.agent in config.toml',
      })
      const failures = extraction.failures.map(({ chat_id, failed_at, error }) => [
        shortId(chat_id),
        ago(failed_at),
        error,
      ])
      if (failures.length === 0) return facts
      return `${facts}\n\n${table(failures, { head: ['CHAT', 'FAILED', 'WHY'] })}\n\n\`tenuto memory replay\` tries them again.`
    },
  )
}

export async function replay(invocation: Invocation): Promise<void> {
  const { api, project_id } = await currentTarget(invocation)
  report(invocation, await api.replayExtractions({ project_id }), ({ queued }) =>
    queued > 0 ? success(`Reading ${count(queued, 'chat')} again.`) : 'No extraction has failed.',
  )
}

export async function reindex(invocation: Invocation, { all }: { all?: boolean }): Promise<void> {
  const { api, project_id } = await currentTarget(invocation)
  report(invocation, await api.reindexMemory({ project_id: all ? undefined : project_id }), ({ queued }) =>
    success(`Indexing ${count(queued, 'text')} again in the background. Search works meanwhile.`),
  )
}

export async function reset(invocation: Invocation, options: { all?: boolean; yes?: boolean }): Promise<void> {
  const { api, project_id } = await (options.all ? currentTarget : inProject)(invocation)
  const whose = options.all ? 'all of memory' : "this project's memory"
  await requireConsent(
    invocation,
    options,
    `This empties ${whose}, after a backup. Chats stay, but are no longer recalled.`,
  )
  const scope = options.all ? { all_projects: true as const } : { project_id }
  report(invocation, await api.resetMemory(scope), ({ backup }) => success(`Emptied ${whose}. The backup is ${backup}`))
}
