import { type BranchPreview, pullRequestRoutes } from '@tenuto/contracts'
import { checksFeature } from '../checks/feature.ts'
import type { Feature } from '../feature.ts'
import { previewBranch, saveAsBranch } from './branches.ts'
import { Forges } from './forges.ts'
import { Publisher } from './publish.ts'
import { toPullRequest } from './pull-request-row.ts'
import { PullRequests } from './pull-requests.ts'
import { findSource, loadSource } from './sources.ts'

/** Branches and pull requests, and chats that start from an issue or a pull request. */
export const pullRequestsFeature: Feature<PullRequests> = {
  create(kernel, register) {
    const forges = new Forges(kernel.config)
    const checks = register.use(checksFeature)
    const publisher = new Publisher({ ...kernel, forges, checks })
    const pullRequests = new PullRequests({ ...kernel, forges, publisher, checks }, register)
    kernel.chats.findSourcesThrough((...request) => findSource({ ...kernel, forges }, ...request))
    kernel.preamble.add(async ({ chat, isNewSession }) => {
      const source = isNewSession && !chat.hidden && (await loadSource(kernel.sql, chat.id))
      return source ? { text: source.quoted } : null
    })
    register.routes(pullRequestRoutes, {
      previewBranch: async (request) =>
        request.pull_request
          ? previewIn(await publisher.draft(request.id, { ...request, squash: true }))
          : previewBranch(kernel, request),
      async saveBranch(request, { actor }) {
        if (!request.pull_request) return saveAsBranch(kernel, request, actor)
        const { row, draft } = await pullRequests.publish(request.id, { ...request, squash: true }, actor)
        return { ...previewIn(draft), branch: row.branch, commit: row.pushed.commit, pull_request_url: row.seen.url }
      },
      draftPullRequest: ({ id, ...request }) => publisher.draft(id, request),
      publishPullRequest: async ({ id, ...request }, { actor }) =>
        toPullRequest(kernel.sql, (await pullRequests.publish(id, request, actor)).row),
      getPullRequest: ({ id, refresh, repo }) => pullRequests.get(id, refresh, repo),
      updatePullRequest: (request, { actor }) => pullRequests.update(request, actor),
      followUpPullRequest: async (request, { actor }) => ({ task_id: await pullRequests.followUp(request, actor) }),
      reviewPullRequest: ({ id, repo, ...review }) => pullRequests.review(id, review, repo),
      mergePullRequest: (request) => pullRequests.merge(request),
    })
    return pullRequests
  },
}

function previewIn({ repos, parent, paths, left_out, remote, commits }: BranchPreview): BranchPreview {
  return { repos, parent, paths, left_out, remote, commits }
}
