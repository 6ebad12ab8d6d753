import { done, dreamRoutes, type MemoryWritten, memoryRoutes, workspaceRoutes } from '@tenuto/contracts'
import {
  accepted,
  addPin,
  BY_USER,
  clearFlag,
  endFact,
  expand,
  exportDerived,
  exportFiles,
  forgetEntry,
  forgetFact,
  forgetPage,
  importFiles,
  listDecisions,
  listDreams,
  listEntries,
  listPages,
  listPins,
  listTraces,
  loadEntry,
  placeOf,
  propose,
  proposeFact,
  readDreamState,
  readFacts,
  removePin,
  revertDecision,
  revertDream,
  revise,
  selectFacts,
  updateDays,
  writeDiary,
} from '@tenuto/memory'
import { slicePage } from '../../base/pages.ts'
import type { Handlers } from '../../services/handlers.ts'
import { loadProject } from '../../store/project-row.ts'
import type { Kernel, Registry } from '../feature.ts'
import type { MemoryParts } from './feature.ts'
import { importChat } from './import-chat.ts'

const THE_USER = { projectId: null, agent: null, allProjects: true }

export function addMemoryRoutes(kernel: Kernel, register: Registry, parts: MemoryParts): void {
  register.routes(memoryRoutes, entryHandlers(kernel, parts))
  register.routes(dreamRoutes, dreamHandlers(kernel, parts))
  register.routes(workspaceRoutes, workspaceHandlers(kernel, parts))
}

function entryHandlers(kernel: Kernel, { engine, extraction }: MemoryParts): Handlers<typeof memoryRoutes> {
  const { sql, config } = kernel
  const change = async (id: string, changes: Parameters<typeof revise>[2], seen?: string): Promise<MemoryWritten> =>
    accepted(await engine.write((writing) => revise(writing, id, changes, seen)))
  const checked = async (projectId: string | undefined): Promise<string | undefined> =>
    projectId && (await loadProject(sql, projectId)).id
  return {
    writeMemory: async (input, { status }) => {
      const written = accepted(
        await engine.write((writing) => propose(writing, { ...input, ...placeOf(input), provenance: BY_USER })),
      )
      if (written.outcome !== 'add') status(200)
      return written
    },
    listMemory: (query) => listEntries(sql, query, engine.now()),
    getMemory: ({ id }) => loadEntry(sql, id, engine.now()),
    editMemory: ({ id, updated_at, ...fields }) => change(id, fields, updated_at),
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
      const id = await importChat(kernel, transcript)
      await engine.indexer.drain()
      return { id }
    },
  }
}

function dreamHandlers({ sql }: Kernel, { engine, dreaming }: MemoryParts): Handlers<typeof dreamRoutes> {
  return {
    addFact: (fact) => engine.write((writing) => proposeFact(writing, { ...fact, source: BY_USER })).then(accepted),
    listFacts: async (query) => {
      const { id } = await loadProject(sql, query.project_id)
      return slicePage(selectFacts(await readFacts(engine, id), query, engine.now()), query)
    },
    endFact: ({ id, at }) => engine.write((writing) => endFact(writing, id, BY_USER, at)).then(accepted),
    forgetFact: ({ id }) => engine.write((writing) => forgetFact(writing, id)).then(() => done),
    listMemoryPages: async (query) => {
      const { id } = await loadProject(sql, query.project_id)
      if (query.source === 'journal') await updateDays(engine, id)
      return listPages(sql, query)
    },
    forgetMemoryPage: ({ id }) => engine.write((writing) => forgetPage(writing, id)).then(() => done),
    writeDiary: ({ project_id, text }) =>
      engine.write((writing) => writeDiary(writing, project_id, text, BY_USER)).then(accepted),
    triggerDream: (request) => dreaming.trigger(request),
    listDreams: (query) => listDreams(sql, query),
    getDreamState: ({ project_id }) => readDreamState(engine, project_id),
    revertDream: ({ id }) => engine.write((writing) => revertDream(writing, id)),
    clearMemoryFlag: ({ id }) => clearFlag(sql, id).then(() => done),
  }
}

function workspaceHandlers({ sql }: Kernel, { engine, workspace }: MemoryParts): Handlers<typeof workspaceRoutes> {
  return {
    getWorkspace: async ({ project_id }) => ({
      folder: workspace.folder,
      files: workspace.files(),
      overrides: project_id ? await workspace.overrides(project_id) : [],
    }),
    saveWorkspaceFile: async (file) => workspace.save(file),
    initWorkspace: async ({ bootstrap = false }) => ({ folder: workspace.folder, written: workspace.init(bootstrap) }),
    listPins: async ({ id }) => ({ items: await listPins(sql, id), next_cursor: null }),
    addPin: ({ id, text }) => engine.write((writing) => addPin(writing, id, text)),
    removePin: ({ id, pin_id }) => engine.write((writing) => removePin(writing, id, pin_id)).then(() => done),
  }
}
