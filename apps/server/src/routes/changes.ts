import { posix } from 'node:path'
import { type changeRoutes, done } from '@tenuto/contracts'
import type { Handlers } from '@tenuto/runtime'
import { type Runtime, slicePage } from '@tenuto/runtime'

export function changeHandlers({ changes }: Runtime): Handlers<typeof changeRoutes> {
  const { diffs, applies, discards, comments, sync } = changes
  return {
    getChanges: (scope) => diffs.list(scope),
    getFileDiff: ({ path, ...scope }) => diffs.file(scope, path),
    getFileContent: async ({ path, side, ...scope }) => ({
      body: await diffs.content(scope, path, side),
      mediaType: 'application/octet-stream',
      fileName: posix.basename(path),
    }),
    getPatch: async ({ path, ...scope }) => ({
      body: await (path === undefined ? diffs.patch(scope) : diffs.filePatch(scope, path)),
      mediaType: 'text/x-diff',
      fileName: `chat-${scope.id}.patch`,
    }),
    getCheckoutStatus: ({ id }) => changes.checkoutStatus(id),
    applyChanges: ({ id, ...request }) => applies.apply(id, request),
    listApplies: (query) => applies.list(query),
    undoApply: ({ id, confirm_branch }) => applies.undo(id, confirm_branch),
    discardChanges: ({ id, ...selection }) => discards.discard(id, selection),
    listDiscards: ({ id, ...query }) => discards.list(id, query),
    restoreDiscard: ({ id }) => discards.restore(id),
    rewindChat: (request) => changes.rewind(request),
    forkChat: ({ id, ...options }) => changes.fork(id, options),
    syncChat: ({ id, ...options }, { actor }) => sync.run(id, options, actor),
    chooseSide: (request) => changes.chooseSide(request),
    previewBranch: (request) => changes.previewBranch(request),
    saveBranch: (request) => changes.saveBranch(request),
    listComments: async ({ id, ...query }) => slicePage(await comments.list(id), query),
    addComment: ({ id, ...comment }) => comments.add(id, comment),
    deleteComment: ({ id }) => comments.delete(id).then(() => done),
    sendComments: async ({ id, ...message }, { actor }) => ({ task_id: await comments.send(id, message, actor) }),
  }
}
