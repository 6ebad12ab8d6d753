import fs from 'node:fs'
import { brotliDecompressSync } from 'node:zlib'
import { z } from 'zod'
import { AT, type Dialect, PATCH, refuse, type Site, type StoredComment, type StoredPull, TOKEN } from './stand-in.ts'

/** Made by `scripts/github-description.mjs`; run that after adding a route. */
const { operations } = JSON.parse(
  brotliDecompressSync(fs.readFileSync(new URL('github-description.json.br', import.meta.url))).toString(),
)

export function github(site: Site): Dialect {
  const html_url = (page: string) => `${site.url}/dev/shop/${page}`
  const toPull = ({ number, title, body, draft, merged, base, branch, headRepo }: StoredPull) => ({
    number,
    node_id: `PR_${number}`,
    html_url: html_url(`pull/${number}`),
    title,
    body,
    draft,
    state: merged ? 'closed' : 'open',
    merged_at: merged ? AT : null,
    head: { ref: branch, sha: site.headOf(branch), repo: { full_name: headRepo } },
    base: { ref: base },
  })
  const toWords = ({ id, author, text }: StoredComment) => ({
    id,
    node_id: `C_${id}`,
    user: { login: author },
    body: text,
    html_url: html_url(`comments/${id}`),
  })
  const toIssue = ({ number, title, body, author = 'dev' }: Site['issues'][number]) => ({
    id: number,
    number,
    title,
    body,
    user: { login: author },
    labels: [],
    html_url: html_url(`issues/${number}`),
    created_at: site.postedAt,
  })
  const statusesOf = (sha: string | undefined, areJobs: boolean) =>
    site.statuses.filter((status) => status.sha === sha && Boolean(status.log) === areJobs)

  const routes: Dialect['routes'] = {
    'GET /repos/{owner}/{repo}': () => ({
      default_branch: 'main',
      allow_merge_commit: false,
      allow_squash_merge: true,
    }),
    'GET /repos/{owner}/{repo}/issues': ({ paged }) =>
      paged([...site.issues.map(toIssue), ...site.pulls.map((pull) => ({ ...toIssue(pull), pull_request: {} }))]),
    'GET /repos/{owner}/{repo}/issues/comments': ({ paged }) =>
      paged(site.comments.filter(({ kind, path }) => !kind && !path)).map((comment) => ({
        ...toWords(comment),
        html_url: html_url(`issues/${comment.on}#issuecomment-${comment.id}`),
        created_at: site.postedAt,
      })),
    'GET /repos/{owner}/{repo}/issues/{issue_number}': ({ at }) => ({
      ...site.issue(at.issue_number),
      html_url: html_url(`issues/${at.issue_number}`),
    }),
    'GET /repos/{owner}/{repo}/issues/{issue_number}/comments': ({ at, paged }) =>
      paged(site.commentsOn(at.issue_number).filter(({ kind, path }) => !kind && !path)).map((comment) => ({
        ...toWords(comment),
        created_at: AT,
      })),
    'GET /repos/{owner}/{repo}/pulls': ({ query }) =>
      site.pulls
        .filter(({ merged, headRepo, branch }) => !merged && query.head === headRepo.replace('/shop', `:${branch}`))
        .map(toPull),
    'POST /repos/{owner}/{repo}/pulls': ({ body: { head, title, body, base, draft } }) => {
      const [owner, branch] = head.split(':')
      return toPull(site.open({ title, body, base, draft, branch, headRepo: `${owner}/shop` }, 422))
    },
    'GET /repos/{owner}/{repo}/pulls/{pull_number}': ({ at }) => toPull(site.pull(at.pull_number)),
    'PATCH /repos/{owner}/{repo}/pulls/{pull_number}': ({ at, body }) =>
      toPull(Object.assign(site.pull(at.pull_number), body)),
    'GET /repos/{owner}/{repo}/pulls/{pull_number}/files': () => [{ filename: 'a.txt', patch: PATCH }],
    'GET /repos/{owner}/{repo}/pulls/{pull_number}/reviews': ({ at, paged }) =>
      paged(site.commentsOn(at.pull_number).filter(({ kind }) => kind)).map((review) => ({
        ...toWords(review),
        state: 'COMMENTED',
        submitted_at: AT,
      })),
    'POST /repos/{owner}/{repo}/pulls/{pull_number}/reviews': ({ at, body }) => {
      const by = { on: Number(at.pull_number), author: 'dev' }
      for (const { path, line, body: text } of body.comments) {
        if (path !== 'a.txt' || line > 2) refuse(422, 'Line could not be resolved')
        site.comment({ ...by, path, line, text })
      }
      return toWords(site.comment({ ...by, kind: 'review', text: body.body }))
    },
    'GET /repos/{owner}/{repo}/pulls/{pull_number}/comments': ({ at, paged }) =>
      paged(site.commentsOn(at.pull_number).filter(({ path }) => path)).map((comment) => ({
        ...toWords(comment),
        path: comment.path,
        line: comment.line,
        side: 'RIGHT',
        created_at: AT,
      })),
    'PUT /repos/{owner}/{repo}/pulls/{pull_number}/merge': ({ at, body }) => {
      if (body.merge_method === 'merge') refuse(405, 'Merge commits are not allowed on this repository.')
      site.merge(site.pull(at.pull_number), body.sha)
      return { merged: true }
    },
    'GET /repos/{owner}/{repo}/commits/{ref}/statuses': ({ at, paged }) =>
      paged(statusesOf(at.ref, false).reverse()).map(({ id, name, state, description }) => ({
        id,
        context: name,
        state,
        description,
        target_url: null,
      })),
    'GET /repos/{owner}/{repo}/commits/{ref}/check-runs': ({ at, paged }) => ({
      total_count: statusesOf(at.ref, true).length,
      check_runs: paged(statusesOf(at.ref, true)).map(({ id, name, state, description }) => ({
        id,
        name,
        conclusion: state === 'pending' ? null : state,
        output: { title: description, summary: null },
        html_url: html_url(`runs/${id}`),
        app: { slug: 'github-actions' },
      })),
    }),
    'GET /repos/{owner}/{repo}/actions/jobs/{job_id}/logs': ({ at }) =>
      site.statuses.find(({ id }) => id === Number(at.job_id))?.log,
    'GET /repos/{owner}/{repo}/collaborators/{username}/permission': ({ at }) => ({
      permission: at.username === 'dev' ? 'write' : 'read',
    }),
    'POST /api/graphql': ({ body: { query, variables } }) => {
      if (variables.id) {
        site.pull(variables.id.slice(3)).draft = query.includes('convertPullRequestToDraft')
        return { data: {} }
      }
      const threads = site.commentsOn(variables.number).filter(({ path }) => path)
      const at = Number(variables.after ?? 0)
      const nodes = threads
        .slice(at, at + 1)
        .map(({ id, resolved = false }) => ({ isResolved: resolved, comments: { nodes: [{ id: `C_${id}` }] } }))
      const pageInfo = { hasNextPage: at + 1 < threads.length, endCursor: String(at + 1) }
      return { data: { repository: { pullRequest: { reviewThreads: { pageInfo, nodes } } } } }
    },
  }

  return {
    prefix: '/api/v3',
    authorization: `token ${TOKEN}`,
    routes,
    checkRequest(route, { query, body }) {
      if (route.endsWith('graphql')) return
      z.array(z.enum(operations[route].query)).parse(Object.keys(query))
      if (operations[route].body) z.fromJSONSchema(operations[route].body).parse(body)
    },
    checkAnswer(route, answer) {
      if (operations[route]?.answer) z.fromJSONSchema(operations[route].answer).parse(answer)
    },
  }
}
