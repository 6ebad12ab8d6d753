import { z } from 'zod'
import { AT, type Dialect, PATCH, refuse, type Site, type StoredComment, type StoredPull, TOKEN } from './stand-in.ts'

const PROJECTS = ['', 'dev/shop', 'guest/shop']
const POSITION = ['position_type', 'base_sha', 'start_sha', 'head_sha', 'old_path', 'new_path']
const position = (name: string) => `position[${name}]`

/** The attributes of each route in GitLab's API reference, of those that may be used. A `!` marks a required one. */
const ATTRIBUTES: Record<string, string[]> = {
  'GET /issues': ['created_after'],
  'GET /events': ['action', 'after'],
  'GET /issues/{iid}/notes': ['sort'],
  'GET /merge_requests': ['state', 'source_branch'],
  'POST /merge_requests': ['source_branch!', 'target_branch!', 'title!', 'description', 'target_project_id'],
  'PUT /merge_requests/{iid}': ['title', 'description', 'target_branch'],
  'PUT /merge_requests/{iid}/merge': ['sha', 'squash'],
  'POST /merge_requests/{iid}/notes': ['body!'],
  'POST /merge_requests/{iid}/discussions': [
    'body!',
    ...POSITION.map((name) => `${position(name)}!`),
    ...['new_line', 'old_line'].map(position),
  ],
  'GET /repository/commits/{sha}/statuses': ['pipeline_id', 'all'],
  'GET /members/all': ['query'],
}
const STATES: Record<string, string> = { failure: 'failed', pending: 'running', success: 'success' }

export function gitlab(site: Site): Dialect {
  const pathOf = (project = '') => PROJECTS[Number(project)] ?? decodeURIComponent(project)
  const toRequest = ({ number, title, body, draft, merged, base, branch, headRepo }: StoredPull) => {
    const sha = site.headOf(branch)
    return {
      iid: number,
      web_url: `${site.url}/dev/shop/-/merge_requests/${number}`,
      title,
      description: body,
      draft,
      state: merged ? 'merged' : 'opened',
      source_branch: branch,
      target_branch: base,
      source_project_id: PROJECTS.indexOf(headRepo),
      target_project_id: 1,
      sha,
      diff_refs: { base_sha: 'base', start_sha: 'start', head_sha: sha },
      head_pipeline: { id: 9, project_id: PROJECTS.indexOf(headRepo), sha, ref: branch, web_url: site.url },
    }
  }
  const toNote = ({ id, author, text, path, line, resolved = false }: StoredComment) => ({
    id,
    author: { username: author },
    body: text,
    system: false,
    created_at: AT,
    ...(path && { position: { new_path: path, new_line: line }, resolved }),
  })
  const notesOn = (iid?: string) => [
    { id: 0, body: 'added 1 commit', system: true },
    ...site.commentsOn(iid).map(toNote),
  ]
  const note = (iid: string | undefined, text: string, place = {}) => {
    if (/^\/merge/m.test(text)) site.pull(iid).merged = true
    return toNote(site.comment({ on: Number(iid), author: 'dev', text, ...place }))
  }

  const routes: Dialect['routes'] = {
    'GET ': ({ at }) => ({
      id: PROJECTS.indexOf(pathOf(at.project)),
      path_with_namespace: pathOf(at.project),
      default_branch: 'main',
    }),
    'GET /issues': ({ paged }) =>
      paged(site.issues).map(({ number, title, body }) => ({
        id: number,
        iid: number,
        title,
        description: body,
        author: { username: 'dev' },
        labels: [],
        web_url: `${site.url}/dev/shop/-/issues/${number}`,
        created_at: AT,
      })),
    'GET /events': ({ paged }) =>
      paged(site.comments).map((comment) => ({
        note: { ...toNote(comment), noteable_type: 'Issue', noteable_iid: comment.on },
      })),
    'GET /issues/{iid}': ({ at }) => {
      const { number, title, body } = site.issue(at.iid)
      return { iid: number, title, description: body, web_url: `${site.url}/dev/shop/-/issues/${number}` }
    },
    'GET /issues/{iid}/notes': ({ at, query, paged }) =>
      paged(query.sort === 'asc' ? notesOn(at.iid) : notesOn(at.iid).reverse()),
    'GET /merge_requests': ({ query }) =>
      site.pulls.filter(({ merged, branch }) => !merged && branch === query.source_branch).map(toRequest),
    'POST /merge_requests': ({ at, body: { title, description, source_branch, target_branch, target_project_id } }) => {
      const headRepo = pathOf(at.project)
      if (pathOf(target_project_id ?? at.project) !== 'dev/shop') throw new Error('It would be opened in the fork.')
      const fields = { title, body: description, branch: source_branch, base: target_branch, headRepo }
      return toRequest(site.open({ ...fields, draft: title.startsWith('Draft:') }, 409))
    },
    'GET /merge_requests/{iid}': ({ at }) => toRequest(site.pull(at.iid)),
    'PUT /merge_requests/{iid}': ({ at, body: given }) => {
      const pull = site.pull(at.iid)
      const { title = pull.title, description: body = pull.body, target_branch: base = pull.base } = given
      return toRequest(Object.assign(pull, { title, body, base, draft: title.startsWith('Draft:') }))
    },
    'PUT /merge_requests/{iid}/merge': ({ at, body }) => {
      site.merge(site.pull(at.iid), body.sha)
      return toRequest(site.pull(at.iid))
    },
    'GET /merge_requests/{iid}/diffs': () => [{ old_path: 'a.txt', new_path: 'a.txt', diff: PATCH }],
    'GET /merge_requests/{iid}/discussions': ({ at, paged }) =>
      paged(notesOn(at.iid)).map((first) => ({ id: `thread${first.id}`, notes: [first] })),
    'POST /merge_requests/{iid}/discussions': ({ at, body }) => {
      const [path, line, old] = ['new_path', 'new_line', 'old_line'].map((name) => body[position(name)])
      // An unchanged line takes both of its numbers, and an added one only the new.
      if (!['a.txt 1 1', 'a.txt 2 undefined'].includes(`${path} ${line} ${old}`)) refuse(400, 'line_code is invalid')
      return { notes: [note(at.iid, body.body, { path, line: Number(line) })] }
    },
    'POST /merge_requests/{iid}/notes': ({ at, body }) => note(at.iid, body.body),
    'GET /repository/commits/{sha}/statuses': ({ at, paged }) =>
      paged([
        ...new Map(site.statuses.filter(({ sha }) => sha === at.sha).map((each) => [each.name, each])).values(),
      ]).map(({ id, name, state, description }) => ({
        id,
        name,
        status: STATES[state],
        description,
        allow_failure: false,
      })),
    'GET /jobs/{id}/trace': ({ at }) =>
      site.statuses.find(({ id }) => id === Number(at.id))?.log ?? refuse(404, '404 Not found'),
    'GET /members/all': () => [
      { username: 'dev', access_level: 40 },
      { username: 'guest', access_level: 10 },
    ],
  }

  return {
    prefix: '/api/v4',
    authorization: `Bearer ${TOKEN}`,
    routes: Object.fromEntries(
      Object.entries(routes).map(([route, handle]) => [route.replace(' ', ' /projects/{project}'), handle]),
    ),
    checkRequest(route, { query, body }) {
      const known = [...(ATTRIBUTES[route.replace('/projects/{project}', '')] ?? []), 'page', 'per_page']
      const fields = known.map((name) => [name.replace('!', ''), name.endsWith('!') ? z.string() : z.json().optional()])
      z.strictObject(Object.fromEntries(fields)).parse({ ...query, ...body })
    },
  }
}
