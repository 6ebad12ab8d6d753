import fs from 'node:fs'
import os from 'node:os'
import path from 'node:path'
import { describe, expect, test } from 'vitest'
import { shellIn } from '../../cli/shell.ts'
import { callTool } from '../../support/agent-tools.ts'
import { launchFlow, runEnded } from '../../support/flows.ts'
import { lacks } from '../../support/programs.ts'
import { makeRepo, type Repo } from '../../support/repo.ts'
import { refusal, startReviewer } from '../../support/reviewer.ts'
import { Folder, twoRepos } from '../../support/roots.ts'
import { readTree } from '../../support/tree.ts'
import { until } from '../../support/wait.ts'

const { tenuto, puppet, newChat } = await startReviewer()
const { api: client } = tenuto

async function chatIn(folder: Folder, include?: string[]) {
  await client.createProject({ path: folder.path, plain: true, include })
  return newChat(folder)
}

const subjects = (repo: Repo) => repo.git('log', '--format=%s').split('\n')
const commitIn = (root: string, message: string) =>
  `(cd ${root}; echo '${message}' >> ${root}.txt; git commit -qam '${message}')`
const hook = (repo: Repo, script: string) => {
  fs.mkdirSync(path.join(repo.path, '.git/hooks'), { recursive: true })
  fs.writeFileSync(path.join(repo.path, '.git/hooks/pre-commit'), `#!/bin/sh\n${script}\n`, { mode: 0o755 })
}

describe('a folder with no git', () => {
  test('gets review, sync, apply and undo, keeps its very bytes, and stays without git', async () => {
    const folder = new Folder({ 'a.txt': 'one\r\n', 'node_modules/x.js': '', '.gitignore': '*.log\n', 'old.log': '' })
    const chat = await chatIn(folder)
    const turn = await chat.turn(
      'ls; echo two >> a.txt; touch new.log; mkdir node_modules; touch node_modules/y; git status -s',
    )
    expect([turn.output, await chat.staged()]).toEqual(['a.txt\n M a.txt\n', { 'a.txt': 'alpha' }])
    folder.write({ 'b.txt': 'mine\n' })
    expect(await client.syncChat({ id: chat.id })).toMatchObject({ paths: ['b.txt'] })
    const before = readTree(folder.path, { withGit: true })

    await expect(chat.apply({ commit: {} })).rejects.toMatchObject(refusal('unsupported_repo'))
    const branch = client.saveBranch({ ...(await chat.selection()), branch: 'x' })
    await expect(branch).rejects.toThrow('has no git')
    await expect(client.syncChat({ id: chat.id, from: 'main' })).rejects.toThrow('has no git')
    const { apply_id } = await chat.apply()
    expect(folder.read('a.txt')).toBe('one\r\ntwo\n')
    await client.undoApply({ id: apply_id })
    expect(readTree(folder.path, { withGit: true })).toEqual(before)
  })

  test('may be empty, is found from a subfolder, and can move', async () => {
    const folder = new Folder()
    const { succeed, json } = shellIn(tenuto, folder)
    await succeed('project', 'add', '--plain')
    const chat = await newChat(folder)
    await chat.turn('mkdir sub; echo new > sub/a')
    const moved = `${folder.path}-moved`
    fs.renameSync(folder.path, moved)
    await expect(chat.apply()).rejects.toMatchObject(refusal('project_moved'))
    await client.updateProject({ id: chat.projectId, path: moved })
    await chat.apply()
    fs.renameSync(moved, folder.path)
    await client.updateProject({ id: chat.projectId, path: folder.path })
    expect(await client.createProject({ path: `${folder.path}/sub` })).toMatchObject({ id: chat.projectId })
    expect(await json('project')).toMatchObject({ plain: true, missing: false, repos: [] })
  })

  test('is refused, with the reason, where it cannot be a project', async () => {
    const huge = new Folder({ 'disk.img': '' })
    fs.truncateSync(path.join(huge.path, 'disk.img'), 2 ** 30 + 1)
    const { folder, web } = twoRepos()
    web.write({ 'src/a': '' })
    fs.symlinkSync(huge.path, path.join(folder.path, 'link'))
    const add = (path: string, include?: string[]) => client.createProject({ path, plain: true, include })
    await expect(add(os.homedir())).rejects.toThrow('is your home folder')
    await expect(add('/')).rejects.toThrow('holds your home folder')
    await expect(add(tenuto.home)).rejects.toThrow(/Tenuto's own|home folder/)
    await expect(add(huge.path)).rejects.toMatchObject(refusal('too_large'))
    await expect(add(makeRepo().path)).rejects.toThrow('is a git repo')
    await expect(add(folder.path, ['..'])).rejects.toThrow('Only subfolders')
    await expect(add(folder.path, ['gone'])).rejects.toThrow('is not a folder')
    await expect(add(folder.path, ['link'])).rejects.toThrow('symlink')
    await expect(add(folder.path, ['web/src'])).rejects.toThrow('is a part of web')
    web.git('config', 'core.autocrlf', 'true')
    await expect(add(folder.path)).rejects.toThrow('differ in core.autocrlf')
    huge.write({ '.gitignore': '*.img\n' })
    expect(await add(huge.path)).toMatchObject({ plain: true })
  })
})

describe('several repos', () => {
  test('each has its own history, index and ignore rules, and what is not included stays out', async () => {
    const { folder, api, web } = twoRepos()
    folder.addRepo('other', { 'other.txt': '' })
    folder.addRepo('empty', null)
    folder.write({ '.gitignore': '*\n', 'AGENTS.md': 'Be brief.\n', 'notes/plan': '' })
    api.write({ '.git/info/exclude': '*.tmp\n', 'a.tmp': '', staged: '', '.worktreeinclude': 'a.tmp\n' })
    api.git('add', 'staged', '.worktreeinclude')
    web.git('switch', '-qc', 'topic')
    const chat = await chatIn(folder, ['web/', 'api', 'empty', 'notes'])
    const { output } = await chat.turn(
      `ls . api; mkdir web/api web/node_modules; touch api/b.tmp web/b.tmp web/api/b.tmp web/node_modules/x empty/first
      for root in api web; do git -C $root log -1 --format=%s; git -C $root status -sb; done`,
    )
    expect(output.split('\n')).toEqual([
      ...['.:', 'AGENTS.md', 'api', 'empty', 'notes', 'web', '', 'api:', 'a.tmp', 'api.txt', 'staged'],
      ...['Only in api', '## main', 'A  .worktreeinclude', 'A  staged'],
      ...['Only in web', '## topic', '?? api/', '?? b.tmp', '?? node_modules/', ''],
    ])
    const paths = ['empty/first', 'web/api/b.tmp', 'web/b.tmp', 'web/node_modules/x']
    expect(Object.keys(await chat.staged())).toEqual(paths)

    await chat.turn('mkdir other; touch other/stray')
    await expect(chat.apply()).rejects.toMatchObject(refusal('conflict', { paths: ['other/stray'] }))
    expect((await chat.apply({ paths })).paths).toEqual(paths)
    expect(await shellIn(tenuto, web).json('project')).toMatchObject({
      id: chat.projectId,
      repos: ['api', 'empty', 'web'],
    })
  })

  test("without `include`, the top's ignore rules stay out of the repos, and a repo that is gone is no deletion", async () => {
    const { folder, api } = twoRepos()
    folder.write({ '.gitignore': 'api/\n*.log\n', 'top.txt': '' })
    const chat = await chatIn(folder)
    await chat.turn('touch api/new.log top.log; echo more >> top.txt')
    expect(Object.keys(await chat.staged())).toEqual(['api/new.log', 'top.txt'])
    await client.createProject({ path: folder.path, include: ['api'] })
    fs.renameSync(api.path, `${api.path}-away`)
    await expect(client.syncChat({ id: chat.id })).rejects.toThrow('folder api is not in')
  })

  test('an included folder stays when an apply deletes its last file', async () => {
    const folder = new Folder({ 'notes/only': 'one\n' })
    const chat = await chatIn(folder, ['notes'])
    await chat.command('rm -r notes')
    const { apply_id } = await chat.apply()
    expect(fs.readdirSync(path.join(folder.path, 'notes'))).toEqual([])
    await client.undoApply({ id: apply_id })
    expect(folder.read('notes/only')).toBe('one\n')
  })

  test('an apply commits in each or in none, and its undo takes all of it back', async () => {
    const { folder, api, web } = twoRepos()
    const chat = await chatIn(folder)
    await chat.turn(`${commitIn('api', 'First')}; ${commitIn('api', 'Second')}; echo rest >> web/web.txt; touch top`)
    hook(api, 'cat api.txt >> .git/seen')
    hook(web, 'exit 1')
    const state = () => [
      readTree(folder.path),
      ...[api, web].flatMap((repo) => [subjects(repo), repo.git('status', '-s')]),
    ]
    const before = state()
    await expect(chat.apply({ commit: {} })).rejects.toThrow('refused the commit in web')
    expect(state()).toEqual(before)
    expect(api.read('.git/seen')).toBe('one\nFirst\nSecond\none\nFirst\n')

    hook(web, 'echo formatted >> web.txt; git add web.txt')
    web.git('switch', '-qc', 'other')
    await expect(chat.apply({ commit: {} })).rejects.toThrow('the repo web is on the branch other')
    web.git('switch', '-q', 'main')
    expect(await client.previewCommit(await chat.selection())).toMatchObject({ kept: ['First', 'Second'] })
    const { apply_id, commits } = await chat.apply({ commit: { message: 'The rest' } })
    expect([commits.length, subjects(api)[0], subjects(web)[0], folder.read('top')]).toEqual([
      3,
      'Second',
      'The rest',
      '',
    ])
    expect([web.git('show', 'HEAD:web.txt'), web.git('status', '-s')]).toEqual(['one\nrest\nformatted', ''])
    expect(await client.undoApply({ id: apply_id })).toMatchObject({ commits: [] })
    expect(state()).toEqual(before)
  })

  test("new commits come in, and the agent's own outlive a sync, the worktree and a prune", async () => {
    const { folder, api, web } = twoRepos()
    const chat = await chatIn(folder, ['api', 'web'])
    await chat.turn('true')
    web.commit({ newer: '' }, 'Newer')
    expect((await chat.turn(`git -C web log -1 --format=%s; ${commitIn('api', 'Own')}`)).output).toBe('Newer\n')
    api.commit({ later: '' }, 'Later')
    expect(await client.getCheckoutStatus({ id: chat.id })).toMatchObject({ behind: 1 })
    await client.syncChat({ id: chat.id })
    await chat.turn(`${commitIn('web', 'Kept')}; git -C web pack-refs --all`)
    await client.archiveChat({ id: chat.id, force: true })
    const other = await newChat(folder)
    await other.command('touch api/passing')
    await client.deleteChat({ id: other.id, force: true })
    expect(await client.previewCommit(await chat.selection())).toMatchObject({ kept: ['Own', 'Kept'] })
    await client.unarchiveChat({ id: chat.id })
    const { output } = await chat.turn(
      'for root in api web; do git -C $root log -2 --format=%s; git -C $root status -s; done',
    )
    expect(output).toBe('Own\nLater\nKept\nNewer\n')

    expect(await client.saveBranch({ ...(await chat.selection()), branch: 'both' })).toMatchObject({
      repos: ['api', 'web'],
    })
    expect([api.git('show', 'both:api.txt'), web.git('show', 'both:web.txt')]).toEqual(['one\nOwn', 'one\nKept'])
    const onBranch = await newChat(folder, { base: 'both' })
    expect((await onBranch.turn('cat */???.txt; git -C web branch --show-current')).output).toBe(
      'one\nOwn\none\nKept\nboth\n',
    )
  })

  test('are checked and landed as one', async () => {
    const { folder, api, web } = twoRepos()
    const chat = await chatIn(folder)
    await client.updateProject({
      id: chat.projectId,
      checks: ['git -C web log | grep "Only in web" && test -e api/made'],
    })
    await chat.turn('touch api/made web/made')
    const entries = [{ chat_id: chat.id, revision: (await chat.changes()).revision }]
    const landing = await client.startLanding({ project_id: chat.projectId, entries, commit: {} })
    await until('the landing', async () => (await client.getLanding(landing)).status === 'completed')
    expect((await client.getLanding(landing)).entries).toMatchObject([{ status: 'landed' }])
    expect([subjects(api)[0], subjects(web)[0]]).toEqual(['Add made', 'Add made'])
  })
})

test.skipIf(lacks('bubblewrap'))('a flow reads a plain project, with the history of each repo', async () => {
  const run = async (folder: Folder, command: string) => {
    await client.createProject({ path: folder.path, plain: true })
    const prompt = puppet.play(async (turn) => {
      turn.say(await callTool(turn, 'git_log', { limit: 1 }))
      turn.say(await callTool(turn, 'git_blame', { path: 'web/web.txt' }))
    })
    const steps = [
      { id: 'look', run: command },
      { id: 'ask', needs: ['look'], prompt },
    ]
    return (await runEnded(tenuto, await launchFlow(tenuto, folder, steps))).steps.map(({ output }) => output)
  }
  expect(await run(new Folder({ note: 'one' }), 'cat note')).toEqual(['one', expect.stringContaining('has no git')])
  expect(await run(twoRepos().folder, 'git -C web log -1 --format=%s')).toEqual([
    expect.stringMatching(/^Only in web\s*$/),
    expect.stringMatching(/^In api\/:\n.*Only in api\s+In web\/:\n.*Only in web\n.*\(Test .* one/),
  ])
})
