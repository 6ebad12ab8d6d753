import {
  done,
  dreamRoutes,
  type MemoryHealth,
  type MemorySearch,
  type MemoryWritten,
  memoRoutes,
  memoryRoutes,
  TenutoError,
  workspaceRoutes,
} from '@tenuto/contracts'
import {
  accepted,
  addMemoLine,
  addPin,
  answerFrom,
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
  listMemos,
  listPages,
  listPins,
  listTraces,
  loadEntry,
  placeOf,
  propose,
  proposeFact,
  readDreamState,
  readFacts,
  removeMemoLine,
  removePin,
  replaceFact,
  resetMemory,
  revertDecision,
  revertDream,
  revise,
  selectFacts,
  updateDays,
  type Viewer,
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
  register.routes(memoRoutes, memoHandlers(parts))
  register.routes(dreamRoutes, dreamHandlers(kernel, parts))
  register.routes(workspaceRoutes, workspaceHandlers(kernel, parts))
}

export async function readHealth(
  { engine, extraction }: MemoryParts,
  projectId: string | undefined,
): Promise<MemoryHealth> {
  const { model, agent } = engine.config
  return {
    ...(await engine.health(projectId)),
    extraction: { using: model ?? agent ?? null, failures: await extraction.failures(projectId) },
  }
}

function entryHandlers(kernel: Kernel, parts: MemoryParts): Handlers<typeof memoryRoutes> {
  const { sql } = kernel
  const { engine, extraction, model } = parts
  const change = async (id: string, changes: Parameters<typeof revise>[2], seen?: string): Promise<MemoryWritten> =>
    accepted(await engine.write((writing) => revise(writing, id, changes, seen)))
  const checked = async (projectId: string | undefined): Promise<string | undefined> =>
    projectId && (await loadProject(sql, projectId)).id
  const viewerOf = async ({ project_id, all_projects = false }: Partial<MemorySearch>): Promise<Viewer> => ({
    projectId: (await checked(project_id)) ?? null,
    agent: null,
    allProjects: all_projects,
    allConversations: true,
  })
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
    searchMemory: async (search) => {
      const asker = search.typing ? undefined : ({ kind: 'search', chatId: null, taskId: null } as const)
      return { ...(await engine.find({ ...search, viewer: await viewerOf(search) }, asker)), next_cursor: null }
    },
    answerFromMemory: async ({ question, ...search }) => {
      if (!(engine.config.model || engine.config.agent))
        throw new TenutoError('invalid_state', 'An answer needs a model. Set memory.model or memory.agent.')
      const { items: hits } = await engine.find({ ...search, viewer: await viewerOf(search) })
      const projectId =
        search.project_id ?? hits.find((hit) => hit.project_id)?.project_id ?? (await anyProject(kernel))
      return answerFrom(engine, model, { question: question ?? search.query, hits, projectId })
    },
    expandMemory: async ({ id }) => ({ items: await expand(sql, THE_USER, id), next_cursor: null }),
    listMemoryDecisions: (query) => listDecisions(sql, query),
    revertMemoryDecision: ({ id }) => engine.write((writing) => revertDecision(writing, id)),
    listMemoryTraces: (query) => listTraces(sql, query),
    getMemoryHealth: async ({ project_id }) => readHealth(parts, await checked(project_id)),
    resetMemory: ({ project_id, all_projects }) => {
      if ((project_id === undefined) === (all_projects === undefined))
        throw new TenutoError('invalid_request', 'Say what to reset: give either `project_id` or `all_projects`.')
      return resetMemory(engine, project_id ?? null, () => kernel.backUp('memory-reset'))
    },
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

/** A call to a model counts as some project's spending, and an agent runs in one. */
async function anyProject({ sql }: Kernel): Promise<string> {
  const [project] = await sql<{ id: string }[]>`select id from projects order by created_at limit 1`
  if (!project) throw new TenutoError('invalid_state', 'An answer needs a project to run in. Add one first.')
  return project.id
}

function memoHandlers({ engine }: MemoryParts): Handlers<typeof memoRoutes> {
  return {
    listMemos: async ({ project_id }) => ({ items: await listMemos(engine.sql, project_id), next_cursor: null }),
    addMemoLine: ({ user_id, ...line }, { actor }) =>
      engine.write((writing) => addMemoLine(writing, { ...line, user_id: user_id ?? actor.id }, BY_USER)),
    removeMemoLine: ({ id }) => engine.write((writing) => removeMemoLine(writing, id)).then(() => done),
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
    replaceFact: ({ id, object }) =>
      engine.write((writing) => replaceFact(writing, id, object, BY_USER)).then(accepted),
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
