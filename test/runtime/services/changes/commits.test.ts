import fs from 'node:fs'
import path from 'node:path'
import { describe, expect, test } from 'vitest'
import { draftMessage } from '../../../../packages/runtime/src/services/changes/commit-message.ts'
import { lacks } from '../../../support/programs.ts'
import { makeRepo, Repo } from '../../../support/repo.ts'
import { refusal, startReviewer } from '../../../support/reviewer.ts'
import { scratchFolder } from '../../../support/scratch.ts'
import { numbered, readTree } from '../../../support/tree.ts'

const { tenuto, newChat } = await startReviewer()
const { api } = tenuto
const LINES = numbered(30)

function withIdentity(repo = makeRepo({ a: LINES, b: 'b\n' })): Repo {
  repo.identify()
  return repo
}

function hook(repo: Repo, name: string, script: string): void {
  fs.mkdirSync(path.join(repo.path, '.git/hooks'), { recursive: true })
  fs.writeFileSync(path.join(repo.path, '.git/hooks', name), `#!/bin/sh\n${script}\n`, { mode: 0o755 })
}

async function chatAfter(script: string, repo = withIdentity()) {
  const chat = await newChat(repo)
  await chat.command(script)
  return chat
}

const edit = (line: number, text: string) => `sed -i 's/^line ${line}$/${text}/' a`
const TWO_COMMITS = `${edit(1, 'one')}; git commit -qam First; echo t > t; git add t; git commit -qm Second`
/** Each commit's subject and files, the latest first. */
const history = (repo: Repo) =>
  repo
    .git('log', '--format=|%s', '--name-only')
    .replace(/\s+/g, ' ')
    .split('|')
    .slice(1, -1)
    .map((each) => each.trim())
const state = (repo: Repo) => [readTree(repo.path), repo.git('ls-files', '-s'), repo.git('for-each-ref')]

describe('an apply that commits', () => {
  test.skipIf(lacks('git-lfs'))('commits an LFS file as a pointer, whose content the repo gets', async () => {
    const repo = withIdentity(makeRepo({ '.gitattributes': '*.bin filter=lfs -text\n' }))
    repo.git('lfs', 'install', '--local', '--skip-repo')
    await (await chatAfter('echo big > a.bin; git add a.bin; git commit -qm Big', repo)).apply({ commit: {} })
    expect([history(repo), repo.git('status', '--porcelain')]).toEqual([['Big a.bin'], ''])
    expect(repo.git('show', 'HEAD:a.bin')).toContain('oid sha256:')
    fs.rmSync(path.join(repo.path, 'a.bin'))
    repo.git('checkout', 'a.bin')
    expect(repo.read('a.bin')).toBe('big\n')
  })

  test("keeps the agent's commits, and the user's work out of them, in the same file too", async () => {
    const repo = withIdentity()
    repo.write({ a: LINES.replace('line 15\n', 'staged\n') })
    repo.git('add', 'a')
    repo.write({ a: LINES.replace('line 15\n', 'staged\n').replace('line 30\n', 'unstaged\n'), b: 'mine\n' })
    const chat = await chatAfter(`${TWO_COMMITS}; echo more >> t`, repo)
    const before = state(repo)
    expect(await api.previewCommit(await chat.selection())).toEqual({
      branch: 'main',
      repos: [],
      kept: ['First', 'Second'],
      rest: 'Update t',
      squashed: 'First\n\n* Second',
    })
    const { apply_id, commits } = await chat.apply({ commit: { message: 'The rest' } })
    expect(history(repo)).toEqual(['The rest t', 'Second t', 'First a'])
    expect(repo.git('log', '-3', '--reverse', '--format=%H %an %cn')).toBe(
      commits.map((id) => `${id} Dev Dev`).join('\n'),
    )
    expect(repo.git('log', '-3', '-p')).not.toMatch(/staged|mine/)
    const added = (...flags: string[]) => repo.git('diff', ...flags).match(/^\+\w+/gm)
    expect([added('--cached'), added()]).toEqual([['+staged'], ['+unstaged', '+mine']])
    expect((await api.getCheckoutStatus({ id: chat.id })).behind).toBe(0)
    expect((await api.getChat({ id: chat.id })).outcome).toBe('committed')

    expect((await api.undoApply({ id: apply_id })).commits).toEqual([])
    expect(state(repo)).toEqual(before)
    await chat.apply({ commit: { squash: true } })
    expect(history(repo)).toEqual(['First a t'])
  })

  test('never commits what was discarded or left out, and nothing twice', async () => {
    const chat = await chatAfter(
      `echo key > secret; echo 1 >> b; ${edit(1, 'one')}; ${edit(30, 'key')}; git add .; git commit -qm All`,
    )
    await chat.discard({ paths: ['secret'] })
    const { hunks } = await api.getFileDiff({ id: chat.id, path: 'a' })
    await chat.discard({ hunk_ids: [hunks[1]?.id ?? ''] })
    await chat.apply({ paths: ['b'], commit: {} })
    await chat.command('echo 2 >> b')
    await chat.apply({ commit: {} })
    expect(history(chat.repo)).toEqual(['All a b', 'All b'])
    expect(chat.repo.git('log', '-p')).not.toContain('key')
  })

  test('runs each hook on each commit, and takes what they rewrite', async () => {
    const chat = await chatAfter(TWO_COMMITS)
    const { repo } = chat
    hook(
      repo,
      'pre-commit',
      'echo $(git branch --show-current; git diff --cached --name-only; ls) >> .git/seen; sed -i s/one/ONE/ a; git add a',
    )
    hook(repo, 'commit-msg', 'printf "\\nTicket: 7\\n" >> "$1"')
    hook(repo, 'post-commit', 'git log -1 --format=%s >> .git/seen')
    const { apply_id } = await chat.apply({ commit: {} })
    expect(repo.read('.git/seen')).toBe('main a t a b t\nmain a a b\nSecond\n')
    expect([repo.git('log', '-2', '--format=%b'), repo.git('show', 'HEAD~:a').slice(0, 3)]).toEqual([
      'Ticket: 7\n\nTicket: 7\n',
      'ONE',
    ])
    expect([history(repo), repo.git('status', '--porcelain')]).toEqual([['Second t', 'First a'], ''])
    await api.undoApply({ id: apply_id })
    expect([history(repo), repo.git('status', '--porcelain')]).toEqual([[], ''])
  })

  test('changes nothing when it is refused', async () => {
    const chat = await chatAfter(TWO_COMMITS)
    const { repo } = chat
    const before = state(repo)
    const refused = async (code: string, said: string) => {
      await expect(chat.apply({ commit: {} })).rejects.toMatchObject({ code, message: expect.stringContaining(said) })
      expect(state(repo)).toEqual(before)
      fs.rmSync(path.join(repo.path, '.git/hooks'), { recursive: true, force: true })
    }
    hook(repo, 'commit-msg', '! grep First "$1"')
    await refused('commit_refused', 'First')
    hook(repo, 'pre-commit', 'sed -i s/one/ONE/ a; echo T > t; exit 1')
    await refused('commit_refused', 'written to a, t meanwhile is kept')
    hook(repo, 'reference-transaction', 'echo frozen; exit 1')
    await refused('commit_refused', 'frozen')
    repo.git('config', 'commit.gpgSign', 'true')
    repo.git('config', 'gpg.program', 'false')
    await refused('commit_refused', 'could not sign')
    repo.write({ '.git/index.lock': '' })
    await refused('invalid_state', 'index.lock')
    repo.write({ '.git/MERGE_HEAD': repo.git('rev-parse', 'HEAD') })
    await refused('invalid_state', 'middle of a merge')
    expect(Object.keys(await chat.staged())).toEqual(['a', 't'])
  })

  test('is signed, makes a first commit, and finds the commits of a worktree that is gone', async () => {
    const repo = withIdentity(makeRepo(null))
    const chat = await chatAfter('echo 1 > f; git add f; git commit -qm Root', repo)
    const signer = path.join(scratchFolder(), 'sign')
    const script = 'cat > /dev/null; printf "\\n[GNUPG:] SIG_CREATED \\n" >&2; echo a-signature'
    fs.writeFileSync(signer, `#!/bin/sh\n${script}\n`, { mode: 0o755 })
    repo.git('config', 'gpg.program', signer)
    repo.git('config', 'commit.gpgSign', 'true')
    await api.archiveChat({ id: chat.id, force: true })
    const { apply_id } = await chat.apply({ commit: {} })
    expect(repo.git('cat-file', 'commit', 'HEAD')).toMatch(/^tree \w+\nauthor .*gpgsig a-signature\n\nRoot$/s)
    await api.undoApply({ id: apply_id })
    expect(state(repo)).toEqual([{}, '', ''])
  })

  test('is undone after the chat has followed it, and leaves history that is shared', async () => {
    const chat = await chatAfter(TWO_COMMITS)
    const { repo } = chat
    const first = await chat.apply({ commit: {} })
    await api.syncChat({ id: chat.id })
    await api.undoApply({ id: first.apply_id })
    const { apply_id, commits } = await chat.apply({ commit: {} })
    repo.git('update-ref', 'refs/remotes/origin/main', 'HEAD')
    expect((await api.undoApply({ id: apply_id })).commits).toEqual(commits)
    expect([history(repo), repo.git('status', '--porcelain')]).toEqual([['Second t', 'First a'], ' M a\n D t'])
  })
})

test.each([
  ['Fixed the `status` check. It was inverted.\n\nShall I go on?', 'Fix the status check\n\nIt was inverted.'],
  ["Done. I've added retries:\n\n- three times", 'Add retries\n\n- three times'],
  ['Sure, all tests pass!', 'Add src/a.js'],
])('a message is drafted from the reply %j', (reply, drafted) => {
  const after = { path: 'src/a.js', mode: '100644', id: '' }
  expect(draftMessage({ messages: [], reply, changes: [{ path: after.path, before: null, after }] })).toBe(drafted)
})

describe('a sync', () => {
  test("puts the agent's commits on the new HEAD, and a conflict is settled with no agent", async () => {
    const chat = await chatAfter(`${edit(20, 'twenty')}; ${TWO_COMMITS}`)
    const { id, repo } = chat
    repo.commit({ b: 'newer\n' }, 'Newer')
    await api.syncChat({ id })
    expect((await chat.turn('git log --format=%s; git status --porcelain')).output).toBe(
      'Second\nFirst\nNewer\nStart\n',
    )

    repo.commit({ a: LINES.replace('line 1\n', 'Title\n=======\n') }, 'Mine')
    expect(await api.getTrialMerge({ id })).toEqual({ status: 'conflict', paths: ['a'], in_edits: true, chats: [] })
    expect(await api.syncChat({ id, by_hand: true })).toMatchObject({ conflicts: ['a'], task_id: null })
    const file = await api.getConflict({ id, path: 'a' })
    expect(file.text).toMatch(/^<{7} the agent's side\none\n={7}\nTitle\n={7}\n>{7} the checkout's side\n/)
    await expect(api.editConflict({ id, ...file, digest: 'old' })).rejects.toMatchObject(refusal('stale_revision'))
    await api.chooseSide({ id, side: 'mine' })
    const merged = LINES.replace('line 20\n', 'twenty\n')
    expect((await chat.worktree()).read('a')).toBe(merged.replace('line 1\n', 'Title\n=======\n'))

    await api.restoreDiscard({ id: (await api.listDiscards({ id })).items[0]?.id ?? '' })
    expect((await chat.changes()).marked).toEqual(['a'])
    expect((await api.editConflict({ id, ...file, text: merged })).paths).toEqual(['a'])
    await chat.apply({ commit: {} })
    expect([repo.read('a'), history(repo)]).toEqual([merged, ['First a', 'Second t', 'Mine a', 'Newer b']])
  })

  test('follows a ref whatever is checked out, and the next turn stays there', async () => {
    const chat = await chatAfter('true')
    const { id, repo } = chat
    repo.git('update-ref', 'refs/remotes/origin/main', repo.commit({ b: 'upstream\n' }, 'Upstream'))
    repo.git('reset', '-q', '--hard', 'HEAD~')
    await expect(api.syncChat({ id, from: 'nowhere' })).rejects.toMatchObject(refusal('unknown_ref'))
    expect((await api.syncChat({ id, from: 'origin/main' })).paths).toEqual(['b'])
    expect((await chat.turn('git log -1 --format=%s; echo x > x')).output).toBe('Upstream\n')
    await chat.apply({ commit: {} })
    expect([history(repo), repo.read('b')]).toEqual([['Add x x'], 'b\n'])
  })
})

test('an agent fetches, reads the history of a partial clone, gets no token, and cannot push', async () => {
  const remote = makeRepo({ a: 'old\n' })
  remote.commit({ a: 'new\n' })
  remote.git('config', 'uploadpack.allowFilter', 'true')
  const repo = new Repo(scratchFolder('repo'))
  repo.git('clone', '-q', '--filter=blob:none', `file://${remote.path}`, '.')
  const chat = await chatAfter('true', repo)
  repo.git('remote', 'add', 'fork', 'https://me:hunter2@example.invalid/fork')
  await api.syncChat({ id: chat.id })
  remote.commit({ a: 'newest\n' })
  const pushes = `for to in origin file://${remote.path}; do git push $to HEAD:other 2>&1 | grep -c 'cannot push'; done`
  const { output } = await chat.turn(
    `git show HEAD~:a; git fetch -q; git show @{u}:a; git remote get-url fork; ${pushes}`,
  )
  expect(output).toBe('old\nnewest\nhttps://example.invalid/fork\n1\n1\n')
  expect(remote.git('branch', '--list', 'other')).toBe('')
})
