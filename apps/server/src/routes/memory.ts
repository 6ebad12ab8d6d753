import { done, type MemoryWritten, type memoryRoutes } from '@tenuto/contracts'
import {
  accepted,
  BY_USER,
  expand,
  exportDerived,
  exportFiles,
  forgetEntry,
  importFiles,
  listDecisions,
  listEntries,
  listTraces,
  loadEntry,
  placeOf,
  propose,
  revertDecision,
  revise,
} from '@tenuto/memory'
import { importChat, loadProject, type Runtime } from '@tenuto/runtime'
import type { Handlers } from '../http/handlers.ts'

const THE_USER = { projectId: null, agent: null, allProjects: true }

export function memoryHandlers({ sql, log, config, memory }: Runtime): Handlers<typeof memoryRoutes> {
  const { engine, extraction } = memory
  const change = async (id: string, changes: Parameters<typeof revise>[2]): Promise<MemoryWritten> =>
    accepted(await engine.write((writing) => revise(writing, id, changes)))
  const checked = async (projectId: string | undefined): Promise<string | undefined> =>
    projectId && (await loadProject(sql, projectId)).id
  return {
    writeMemory: async (input, reply) => {
      const written = accepted(
        await engine.write((writing) => propose(writing, { ...input, ...placeOf(input), provenance: BY_USER })),
      )
      if (written.outcome !== 'add') reply.code(200)
      return written
    },
    listMemory: (query) => listEntries(sql, query, engine.now()),
    getMemory: ({ id }) => loadEntry(sql, id, engine.now()),
    editMemory: ({ id, ...fields }) => change(id, fields),
    promoteMemory: ({ id, ...place }) => change(id, placeOf(place)),
    approveMemory: ({ id }) => change(id, {}),
    forgetMemory: ({ id }) => engine.write((writing) => forgetEntry(writing, id)).then(() => done),
    searchMemory: async ({ project_id, all_projects, ...search }) => {
      const viewer = { projectId: (await checked(project_id)) ?? null, agent: null, allProjects: all_projects ?? false }
      const asker = search.typing ? undefined : ({ kind: 'search', chatId: null, taskId: null } as const)
      return { items: await engine.search({ ...search, viewer }, asker), next_cursor: null }
    },
    expandMemory: async ({ id }) => ({ items: await expand(sql, THE_USER, id), next_cursor: null }),
    listMemoryDecisions: (query) => listDecisions(sql, query),
    revertMemoryDecision: ({ id }) => engine.write((writing) => revertDecision(writing, id)),
    listMemoryTraces: (query) => listTraces(sql, query),
    getMemoryHealth: async ({ project_id }) => ({
      ...(await engine.health(await checked(project_id))),
      extraction: {
        using: config.memory.model ?? config.memory.agent ?? null,
        failures: await extraction.failures(project_id),
      },
    }),
    reindexMemory: async ({ project_id }) => ({ queued: await engine.reindex(await checked(project_id)) }),
    replayExtractions: async ({ project_id, chat_id }) => ({ queued: await extraction.replay(project_id, chat_id) }),
    exportMemory: async ({ project_id }) => ({
      files: [
        ...(await exportFiles(sql, project_id, engine.now())),
        ...(project_id ? await exportDerived(engine, project_id) : []),
      ],
    }),
    importMemory: async ({ project_id, files, batch_id }) =>
      importFiles((work) => engine.write(work), await checked(project_id), files, batch_id),
    importChat: async (transcript) => {
      const id = await importChat(sql, log, transcript)
      await engine.indexer.drain()
      return { id }
    },
  }
}
