import { done, type projectRoutes } from '@tenuto/contracts'
import type { Handlers } from '@tenuto/runtime'
import { listFolders, type Runtime, slicePage } from '@tenuto/runtime'

export function projectHandlers({ projects }: Runtime): Handlers<typeof projectRoutes> {
  return {
    createProject: async ({ path }, { status }) => {
      const { project, created } = await projects.add(path)
      if (!created) status(200)
      return project
    },
    listProjects: async (query) => slicePage(await projects.list(), query),
    getProject: ({ id }) => projects.get(id),
    updateProject: ({ id, ...patch }) => projects.update(id, patch),
    trustProject: ({ id, trusted }) => projects.trust(id, trusted),
    getProjectDisk: ({ id }) => projects.disk(id),
    removeProject: ({ id, force = false }) => projects.remove(id, force).then(() => done),
    findFiles: async ({ id, search, chat_id, ...query }) => {
      const page = slicePage(await projects.findFiles(id, search, chat_id), query)
      return { ...page, items: page.items.map((path) => ({ path })) }
    },
    listFolders: ({ path = '~' }) => listFolders(path),
  }
}
