import type { ForgeConfig } from '@tenuto/contracts'
import { addressOf, Connection, type Forge, findReference, openForge, type Pull, repoOn } from '@tenuto/forges'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { lacks } from '../support/programs.ts'
import { until } from '../support/wait.ts'
import { startGitea } from './gitea.ts'
import { github } from './github.ts'
import { gitlab } from './gitlab.ts'
import { type Dialect, type Site, serve, TOKEN } from './stand-in.ts'

/** A forge with the repo `dev/shop` and its fork `guest/shop`, and what other people do there. */
interface Subject {
  url: string
  token: string
  issue(title: string, body: string): Promise<number>
  /** It adds a second line to `a.txt`. */
  branch(repo: string, name: string): Promise<unknown>
  comment(number: number, text: string): Promise<unknown>
  status(sha: string, name: string, state: string): Promise<unknown>
  close(): unknown
}

async function standIn(dialect: (site: Site) => Dialect): Promise<Subject> {
  const site = await serve(dialect)
  return {
    url: site.url,
    token: TOKEN,
    issue: async (title, body) =>
      site.issues[site.issues.push({ number: site.nextId(), title, body }) - 1]?.number ?? 0,
    branch: async () => {},
    comment: async (on, text) => site.comment({ on, author: 'guest', text }),
    status: async (sha, name, state) => site.statuses.push({ id: site.nextId(), sha, name, state, description: state }),
    close() {
      site.close()
      expect(site.faults).toEqual([])
    },
  }
}

async function realGitea(): Promise<Subject> {
  const { api, ...gitea } = await startGitea()
  const base64 = (text: string) => Buffer.from(text).toString('base64')
  await api('POST', '/user/repos', { name: 'shop', default_branch: 'main' })
  const { content } = await api('POST', '/repos/dev/shop/contents/a.txt', { content: base64('hello\n') })
  await api('POST', '/repos/dev/shop/forks', {}, 'guest')
  return {
    ...gitea,
    issue: async (title, body) => (await api('POST', '/repos/dev/shop/issues', { title, body })).number,
    branch: (repo, new_branch) =>
      api('PUT', `/repos/${repo}/contents/a.txt`, {
        branch: 'main',
        new_branch,
        sha: content.sha,
        content: base64('hello\nagain\n'),
      }),
    comment: (number, body) => api('POST', `/repos/dev/shop/issues/${number}/comments`, { body }, 'guest'),
    status: (sha, context, state) =>
      api('POST', `/repos/dev/shop/statuses/${sha}`, { context, state, description: state }),
  }
}

const SUBJECTS = { github: () => standIn(github), gitlab: () => standIn(gitlab), gitea: realGitea }

for (const api of ['github', 'gitlab', 'gitea'] as const) {
  describe.skipIf(api === 'gitea' && lacks('gitea'))(api, () => {
    const source = { headRepo: 'guest/shop', branch: 'topic' }
    let subject: Subject
    let forge: Forge
    let pull: Pull
    beforeAll(async () => {
      subject = await SUBJECTS[api]()
      forge = await openForge(api, new Connection(subject.url, subject.token, ''), 'dev/shop')
      await subject.branch(source.headRepo, source.branch)
      pull = await forge.open({ ...source, base: await forge.defaultBranch(), title: 'Fix', body: 'Why', draft: true })
    }, 240_000)
    afterAll(() => subject?.close())

    test('an issue comes with all of its comments, in order', async () => {
      const number = await subject.issue('Broken', 'It is.')
      for (const text of ['one', 'two', 'three']) await subject.comment(number, text)
      expect(await forge.issue(number)).toMatchObject({
        title: 'Broken',
        body: 'It is.',
        comments: ['one', 'two', 'three'].map((text) => ({ author: 'guest', text })),
      })
      const since = new Date(1e12)
      expect(await forge.issuesSince(since)).toMatchObject([{ number, title: 'Broken', text: 'It is.', author: 'dev' }])
      const comments = (await forge.commentsSince(since)).map((post) => `${post.number} ${post.author} ${post.text}`)
      expect(comments.sort()).toEqual(['one', 'three', 'two'].map((text) => `${number} guest ${text}`))
      await expect(forge.issue(999)).rejects.toMatchObject({ code: 'not_found' })
    })

    test('a draft from a fork is found again, edited, and not opened twice', async () => {
      expect(pull).toMatchObject({ ...source, title: 'Fix', body: 'Why', base: 'main', draft: true, state: 'open' })
      expect(await forge.findOpen(source)).toEqual(pull)
      expect(await forge.findOpen({ ...source, headRepo: 'dev/shop' })).toBeNull()
      await expect(forge.open({ ...pull, ...source })).rejects.toMatchObject({ code: 'forge_refused' })
      pull = await forge.edit(pull, { title: 'Fix it' })
      expect(await forge.pull(pull.number)).toMatchObject({ title: 'Fix it', body: 'Why', draft: true })
    })

    test('each check has its latest state', async () => {
      const reports = ['unit pending', 'lint success', 'unit failure', 'docs pending', 'types success']
      for (const report of reports) await subject.status(pull.head, ...(report.split(' ') as [string, string]))
      const checks = (await forge.checks(pull)).map(({ name, status }) => `${name} ${status}`)
      expect(checks.sort()).toEqual(['docs running', 'lint passed', 'types passed', 'unit failed'])
    })

    test('a review is placed at its lines, and what the diff lacks goes into its body', async () => {
      await subject.comment(pull.number, 'Thanks')
      const placed = [1, 2].map((line) => ({ path: 'a.txt', line, text: `About ${line}` }))
      await forge.review(pull, {
        body: 'Found\n/merge',
        comments: [...placed, { path: 'b.txt', line: 7, text: 'Lost' }],
      })
      const comments = await forge.comments(pull)
      expect(comments.filter(({ path }) => path).sort((a, b) => a.text.localeCompare(b.text))).toMatchObject(placed)
      expect(comments.filter(({ path }) => !path)).toMatchObject([
        { author: 'guest', text: 'Thanks', resolved: false },
        { author: 'dev', text: expect.stringMatching(/^Found.*b\.txt:7.*Lost/s) },
      ])
      expect([await forge.canPush('dev'), await forge.canPush('guest')]).toEqual([true, false])
    })

    test('a merge takes only the commit that was seen', async () => {
      pull = await forge.edit(pull, { draft: false })
      await expect(forge.merge({ ...pull, head: '1'.repeat(40) })).rejects.toMatchObject({ code: 'forge_refused' })
      expect(await forge.pull(pull.number)).toMatchObject({ state: 'open', draft: false })
      // Gitea refuses until it has tried the merge in the background.
      const merge = () =>
        forge.merge(pull).then(
          () => true,
          () => false,
        )
      await until('the merge', merge)
      expect(await forge.pull(pull.number)).toMatchObject({ state: 'merged' })
    })

    test('a wrong token gets advice, and is not repeated', async () => {
      const stranger = await openForge(api, new Connection(subject.url, 'wrong_secret', 'Set another.'), 'dev/shop')
      const error = await stranger.defaultBranch().catch((error) => error)
      expect([error.code, error.message]).toEqual(['forge_refused', expect.stringMatching(/Set another\.$/)])
      expect([error.message.includes('wrong_secret'), error.cause]).toEqual([false, undefined])
    })
  })
}

describe.each([
  ['github', github, { status: 403, headers: { 'x-ratelimit-remaining': '0', 'x-ratelimit-reset': '3600' } }],
  ['gitlab', gitlab, { status: 429, headers: { 'ratelimit-remaining': '0', 'ratelimit-reset': '3600' } }],
])('what only a stand-in for %s shows', (api, dialect, limit) => {
  async function start() {
    const site = await serve(dialect)
    const forge = await openForge(api as ForgeConfig['api'], new Connection(site.url, TOKEN, ''), 'dev/shop')
    return { site, forge }
  }

  test('a short rate limit is waited out, and during a long one nothing is sent', async ({ onTestFinished }) => {
    const { site, forge } = await start()
    onTestFinished(site.close)
    site.refusals.push({ status: limit.status, headers: { 'retry-after': '0' } })
    expect(await forge.defaultBranch()).toBe('main')
    site.refusals.push({ ...limit, headers: { ...limit.headers, date: new Date(1000).toUTCString() } as never })
    await expect(forge.defaultBranch()).rejects.toMatchObject({ code: 'rate_limited' })
    await expect(forge.issue(1)).rejects.toMatchObject({ code: 'rate_limited' })
    expect(site.requests).toBe(3)
  })

  test("a job's log is read, and a resolved thread is told from an open one", async ({ onTestFinished }) => {
    const { site, forge } = await start()
    onTestFinished(site.close)
    const pull = await forge.open({
      headRepo: 'dev/shop',
      branch: 'b',
      base: 'main',
      title: 't',
      body: '',
      draft: false,
    })
    site.statuses.push({ id: 50, sha: pull.head, name: 'unit', state: 'failure', description: '', log: 'expected 2' })
    for (const resolved of [false, true]) {
      site.comment({ on: pull.number, author: 'guest', text: 'Hm', path: 'a.txt', line: 2, resolved })
    }
    const logs = await Promise.all((await forge.checks(pull)).map((check) => forge.log(pull, check)))
    expect([logs, (await forge.comments(pull)).map(({ resolved }) => resolved)]).toEqual([
      ['expected 2'],
      [false, true],
    ])
    expect(site.faults).toEqual([])
  })
})

test.each([
  ['https://github.com', 'git@github.com:dev/shop.git', 'dev/shop'],
  ['https://github.com', 'ssh://git@ssh.github.com:443/dev/shop', 'dev/shop'],
  ['https://example.com/git/', 'https://me:pw@EXAMPLE.com/git/team/sub/shop.git/', 'team/sub/shop'],
  ['https://example.com/git', 'ssh://git@example.com:2222/team/shop.git', 'team/shop'],
  ['https://example.com/git', 'https://example.com/other/team/shop', null],
  ['http://example.com:3000', 'http://example.com:3001/dev/shop', null],
  ['https://github.com', 'https://github.com.example.com/dev/shop', null],
  ['https://github.com', '/srv/github.com/dev/shop', null],
])('on %s, the remote %s is %s', (forge, remote, repo) => {
  expect(repoOn(forge, addressOf(remote))).toBe(repo)
})

test('an issue or a pull request is named by its number or its link', () => {
  expect(findReference(' #12', 'issue')).toEqual({ number: 12, repo: null })
  const link = 'https://example.com/team/sub/shop/-/merge_requests/7/diffs#note_1'
  expect(findReference(link, 'pull request')).toMatchObject({ number: 7, repo: { path: 'team/sub/shop' } })
  expect(() => findReference(link, 'issue')).toThrow('names no issue')
})
