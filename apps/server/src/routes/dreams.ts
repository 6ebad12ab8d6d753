import { done, type dreamRoutes, type workspaceRoutes } from '@tenuto/contracts'
import {
  accepted,
  addPin,
  BY_USER,
  clearFlag,
  endFact,
  forgetFact,
  forgetPage,
  listDreams,
  listPages,
  listPins,
  proposeFact,
  readDreamState,
  readFacts,
  removePin,
  revertDream,
  selectFacts,
  updateDays,
  writeDiary,
} from '@tenuto/memory'
import { loadProject, type Runtime, slicePage } from '@tenuto/runtime'
import type { Handlers } from '../http/handlers.ts'

export function dreamHandlers({ sql, memory: { engine, dreaming } }: Runtime): Handlers<typeof dreamRoutes> {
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

export function workspaceHandlers({ sql, memory: { engine, workspace } }: Runtime): Handlers<typeof workspaceRoutes> {
  const { folder } = workspace
  return {
    getWorkspace: async ({ project_id }) => ({
      folder,
      files: workspace.files(),
      overrides: project_id ? await workspace.overrides(project_id) : [],
    }),
    saveWorkspaceFile: async (file) => workspace.save(file),
    initWorkspace: async ({ bootstrap = false }) => ({ folder, written: workspace.init(bootstrap) }),
    listPins: async ({ id }) => ({ items: await listPins(sql, id), next_cursor: null }),
    addPin: ({ id, text }) => engine.write((writing) => addPin(writing, id, text)),
    removePin: ({ id, pin_id }) => engine.write((writing) => removePin(writing, id, pin_id)).then(() => done),
  }
}
