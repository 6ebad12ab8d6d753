import { fileRoutes } from '@tenuto/contracts'
import { listFolder, searchText } from '@tenuto/worktrees'
import { slicePage } from '../../base/pages.ts'
import type { Feature } from '../feature.ts'
import { ChatFiles } from './chat-files.ts'

/** The tree, the search and the editor of a chat's files. */
export const filesFeature: Feature<void> = {
  create(kernel, register) {
    const files = new ChatFiles(kernel)
    register.routes(fileRoutes, {
      async listFolder({ id, path, ...page }) {
        const { store, commit } = await files.view(id)
        return slicePage(await listFolder(store, commit, path), page)
      },
      async searchFiles({ id, text }) {
        const { store, commit } = await files.view(id)
        return searchText(store, commit, text)
      },
      getFile: ({ id, path }, { actor }) =>
        actor.role === 'viewer' ? files.readStaged(id, path) : files.read(id, path),
      saveFile: ({ id, ...file }) => files.save(id, file),
    })
  },
}
