import {
  done,
  dreamRoutes,
  type MemoLine,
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
  isFirstAdmin,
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
  type Reader,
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
import type { Call, Handlers } from '../../services/handlers.ts'
import { isWithin, type Within } from '../../store/access/subjects.ts'
import { loadProject } from '../../store/project-row.ts'
import type { Kernel, Registry } from '../feature.ts'
import type { MemoryParts } from './feature.ts'
import { importChat } from './import-chat.ts'
import { keptPersonal, readerOf } from './readers.ts'

const EVERYWHERE = { projectId: null, agent: null, allProjects: true }

export function addMemoryRoutes(kernel: Kernel, register: Registry, parts: MemoryParts): void {
  register.routes(memoryRoutes, keptPersonal(kernel, memoryRoutes, entryHandlers(kernel, parts)))
  register.routes(memoRoutes, keptPersonal(kernel, memoRoutes, memoHandlers(kernel, parts)))
  register.routes(dreamRoutes, keptPersonal(kernel, dreamRoutes, dreamHandlers(kernel, parts)))
  register.routes(workspaceRoutes, workspaceHandlers(kernel, parts))
}

export async function readHealth(
  { engine, extraction }: MemoryParts,
  projectId: string | undefined,
  reader: Reader,
): Promise<MemoryHealth> {
  const { model, agent } = engine.config
  return {
    ...(await engine.health(projectId, reader)),
    extraction: { using: model ?? agent ?? null, failures: await extraction.failures(projectId, reader) },
  }
}

function entryHandlers(kernel: Kernel, parts: MemoryParts): Handlers<typeof memoryRoutes> {
  const { sql } = kernel
  const { engine, extraction, modelFor } = parts
  const change = async (
    call: Call,
    id: string,
    changes: Parameters<typeof revise>[2],
    seen?: string,
  ): Promise<MemoryWritten> =>
    accepted(await engine.write((writing) => revise(writing, id, changes, seen), readerOf(call)))
  const checked = async (projectId: string | undefined): Promise<string | undefined> =>
    projectId && (await loadProject(sql, projectId)).id
  const viewerOf = async (
    { project_id, all_projects = false }: Partial<MemorySearch>,
    call: Call,
  ): Promise<Viewer> => ({
    ...readerOf(call),
    projectId: (await checked(project_id)) ?? null,
    agent: null,
    allProjects: all_projects,
    allConversations: true,
  })
  return {
    writeMemory: async (input, call) => {
      const proposal = { ...input, ...placeOf(input), provenance: BY_USER }
      const written = accepted(await engine.write((writing) => propose(writing, proposal), readerOf(call)))
      if (written.outcome !== 'add') call.status(200)
      return written
    },
    listMemory: (query, call) => listEntries(sql, { ...query, ...readerOf(call) }, engine.now()),
    getMemory: ({ id }) => loadEntry(sql, id, engine.now()),
    editMemory: ({ id, updated_at, ...fields }, call) => change(call, id, fields, updated_at),
    // In a team, a move is a choice to share the entry with people who may not know of the chat that it came from.
    promoteMemory: ({ id, ...place }, call) =>
      change(call, id, { ...placeOf(place), provenance: kernel.access.hasTeam ? BY_USER : undefined }),
    approveMemory: ({ id }, call) => change(call, id, {}),
    forgetMemory: ({ id }, call) =>
      engine.write((writing) => forgetEntry(writing, id), readerOf(call)).then(() => done),
    searchMemory: async (search, call) => {
      const asker = search.typing ? undefined : ({ kind: 'search', chatId: null, taskId: null } as const)
      return { ...(await engine.find({ ...search, viewer: await viewerOf(search, call) }, asker)), next_cursor: null }
    },
    answerFromMemory: async ({ question, ...search }, call) => {
      if (!(engine.config.model || engine.config.agent))
        throw new TenutoError('invalid_state', 'An answer needs a model. Set memory.model or memory.agent.')
      const { items: hits } = await engine.find({ ...search, viewer: await viewerOf(search, call) })
      const projectId =
        search.project_id ?? hits.find((hit) => hit.project_id)?.project_id ?? (await anyProject(kernel, call))
      return answerFrom(engine, modelFor(call.actor), { question: question ?? search.query, hits, projectId })
    },
    expandMemory: async ({ id }, call) => ({
      items: await expand(sql, { ...EVERYWHERE, ...readerOf(call) }, id),
      next_cursor: null,
    }),
    listMemoryDecisions: (query, call) => listDecisions(sql, { ...query, ...readerOf(call) }),
    revertMemoryDecision: ({ id }, call) => engine.write((writing) => revertDecision(writing, id), readerOf(call)),
    listMemoryTraces: (query, call) => listTraces(sql, { ...query, ...readerOf(call) }),
    getMemoryHealth: async ({ project_id }, call) => readHealth(parts, await checked(project_id), readerOf(call)),
    resetMemory: ({ project_id, all_projects }) => {
      if ((project_id === undefined) === (all_projects === undefined))
        throw new TenutoError('invalid_request', 'Say what to reset: give either `project_id` or `all_projects`.')
      return resetMemory(engine, project_id ?? null, () => kernel.backUp('memory-reset'))
    },
    reindexMemory: async ({ project_id }) => ({ queued: await engine.reindex(await checked(project_id)) }),
    replayExtractions: async ({ project_id, chat_id }, call) => ({
      queued: await extraction.replay(project_id, chat_id, call),
    }),
    exportMemory: async ({ project_id }, call) => ({
      files: [
        ...(await exportFiles(sql, project_id, engine.now(), readerOf(call))),
        ...(project_id ? await exportDerived(engine, project_id, readerOf(call)) : []),
      ],
    }),
    importMemory: async ({ project_id, files, batch_id }, call) =>
      importFiles((work) => engine.write(work, readerOf(call)), await checked(project_id), files, batch_id),
    importChat: async (transcript) => {
      const id = await importChat(kernel, transcript)
      await engine.indexer.drain()
      return { id }
    },
  }
}

/** A call to a model counts as some project's spending, and an agent runs in one. */
async function anyProject({ sql }: Kernel, within: Within): Promise<string> {
  const [project] = await sql<
    { id: string }[]
  >`select id from projects where ${isWithin(sql, within, 'id')} order by created_at limit 1`
  if (!project) throw new TenutoError('invalid_state', 'An answer needs a project to run in. Add one first.')
  return project.id
}

function memoHandlers({ access }: Kernel, { engine }: MemoryParts): Handlers<typeof memoRoutes> {
  return {
    listMemos: async ({ project_id }, { actor }) => {
      const isShown = ({ user_id }: MemoLine): boolean => !access.hasTeam || (user_id ?? actor.id) === actor.id
      const memos = await listMemos(engine.sql, project_id)
      return { items: memos.map((memo) => ({ ...memo, lines: memo.lines.filter(isShown) })), next_cursor: null }
    },
    addMemoLine: ({ user_id, ...line }, { actor }) => {
      if (user_id && user_id !== actor.id && access.actorOf(user_id))
        throw new TenutoError('forbidden', "The notes on a user are that user's own. Leave `user_id` out.")
      return engine.write((writing) => addMemoLine(writing, { ...line, user_id: user_id ?? actor.id }, BY_USER))
    },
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
    forgetFact: ({ id }, call) => engine.write((writing) => forgetFact(writing, id), readerOf(call)).then(() => done),
    listMemoryPages: async (query, call) => {
      const { id } = await loadProject(sql, query.project_id)
      if (query.kind === 'note' && !isFirstAdmin(readerOf(call))) return { items: [], next_cursor: null }
      if (query.source === 'journal') await updateDays(engine, id)
      return listPages(sql, query)
    },
    forgetMemoryPage: ({ id }, call) =>
      engine.write((writing) => forgetPage(writing, id), readerOf(call)).then(() => done),
    writeDiary: ({ project_id, text }) =>
      engine.write((writing) => writeDiary(writing, project_id, text, BY_USER)).then(accepted),
    triggerDream: (request, { actor }) => dreaming.trigger(request, actor.id),
    listDreams: (query, call) => listDreams(sql, { ...query, ...readerOf(call) }),
    getDreamState: ({ project_id }) => readDreamState(engine, project_id),
    revertDream: ({ id }, call) => engine.write((writing) => revertDream(writing, id), readerOf(call)),
    clearMemoryFlag: ({ id }) => clearFlag(sql, id).then(() => done),
  }
}

function workspaceHandlers(
  { sql, access }: Kernel,
  { engine, workspace }: MemoryParts,
): Handlers<typeof workspaceRoutes> {
  return {
    getWorkspace: async ({ project_id }, { actor }) => ({
      folder: workspace.folder,
      files: workspace.of(actor.id).files(),
      overrides: project_id ? await workspace.overrides(project_id) : [],
    }),
    saveWorkspaceFile: async (file, { actor }) => {
      const isOwn = file.name === 'USER.md'
      if (!isOwn) await access.check(actor, 'admin')
      const saved = workspace.of(actor.id).save(file)
      if (!isOwn) await access.audit(actor, 'admin.request', { route: 'PATCH /api/memory/workspace' })
      return saved
    },
    initWorkspace: async ({ bootstrap = false }, { actor }) => ({
      folder: workspace.folder,
      written: workspace.of(actor.id).init(bootstrap),
    }),
    listPins: async ({ id }) => ({ items: await listPins(sql, id), next_cursor: null }),
    addPin: ({ id, text }) => engine.write((writing) => addPin(writing, id, text)),
    removePin: ({ id, pin_id }) => engine.write((writing) => removePin(writing, id, pin_id)).then(() => done),
  }
}
