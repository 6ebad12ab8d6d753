import fs from 'node:fs'
import path from 'node:path'
import { expect, test } from 'vitest'
import { stageInProcess } from '../support/in-process.ts'
import { makeRepo, type Repo } from '../support/repo.ts'
import { scratchFolder } from '../support/scratch.ts'
import { until } from '../support/wait.ts'
import { CHANGE_BOTH_ENDS, shellIn, TWENTY_LINES } from './shell.ts'

const tools = scratchFolder('tools')
fs.writeFileSync(path.join(tools, 'gh'), '#!/bin/sh\necho https://example.com/pull/7\n', { mode: 0o755 })
const { tenuto, puppet } = await stageInProcess('', { PATH: `${tools}:${process.env.PATH}` })

/** A chat in which the agent has run each command as a turn. */
async function chatAfter(repo: Repo, ...commands: string[]) {
  const { id } = await tenuto.newChat(repo)
  for (const command of commands) await tenuto.turn(id, puppet.runs(command))
  const staged = async (chatId = id) => (await tenuto.api.getChanges({ id: chatId })).files.map((file) => file.path)
  return { id, staged, ...shellIn(tenuto, repo) }
}

test.concurrent('a saved patch is exact, whatever the bytes, and one file of it can be had alone', async () => {
  const repo = makeRepo({ 'src/old.txt': TWENTY_LINES })
  const { succeed } = await chatAfter(
    repo,
    String.raw`mv src/old.txt src/new.txt; printf 'caf\351\r\n\033[1m' > latin; printf '\0\1' > blob`,
  )
  const file = path.join(scratchFolder(), 'all.patch')
  const [, one] = await Promise.all([
    succeed('patch', '-o', file),
    shellIn(tenuto, { path: path.join(repo.path, 'src') }).succeed('diff', '-f', 'new.txt'),
  ])
  expect(one.match(/^diff --git .*/gm)).toEqual(['diff --git a/src/old.txt b/src/new.txt'])
  repo.git('apply', file)
  expect(fs.readFileSync(path.join(repo.path, 'latin'), 'latin1')).toBe('caf\xe9\r\n\x1b[1m')
  expect([repo.read('blob'), repo.read('src/new.txt')]).toEqual(['\0\x01', TWENTY_LINES])
})

test.concurrent('apply takes a hunk or a folder, and both an apply and a discard can be undone', async () => {
  const repo = makeRepo({ 'long.txt': TWENTY_LINES })
  const { succeed, attempt, json, staged } = await chatAfter(
    repo,
    `${CHANGE_BOTH_ENDS}; mkdir docs; touch docs/a docs-b`,
  )
  const { revision, files } = await json('diff', '-f', 'long.txt')
  await succeed('apply', '--hunk', files[0].hunks[1].id, '--revision', revision)
  expect(repo.read('long.txt')).toBe(TWENTY_LINES.replace('line 20', 'bottom'))
  expect((await attempt('apply', '--json', '--revision', revision)).stdout).toContain('stale_revision')

  await succeed('discard', '-f', 'docs/')
  expect(await staged()).toEqual(['docs-b', 'long.txt'])
  await succeed('undo', '--discard')
  expect(await staged()).toEqual(['docs-b', 'docs/a', 'long.txt'])
  await succeed('undo')
  expect(repo.read('long.txt')).toBe(TWENTY_LINES)
})

test.concurrent('with several chats it refuses to guess, and onto another branch it needs --yes', async () => {
  const repo = makeRepo()
  const first = await chatAfter(repo, 'touch one')
  const second = await chatAfter(repo, 'touch two')
  repo.git('switch', '-qc', 'other')
  const [unnamed, elsewhere] = await Promise.all([first.attempt('apply'), first.attempt('apply', first.id)])
  expect(unnamed.code).toBe(2)
  for (const { id } of [first, second]) expect(unnamed.stderr).toContain(id.slice(0, 8))
  expect(elsewhere.stderr).toContain('started on main, and the checkout is now on other. Pass --yes')
  expect(repo.git('status', '--short')).toBe('')
  await first.succeed('apply', first.id, '--yes')
  expect(repo.git('status', '--short')).toBe('?? one')
})

test.concurrent('a turn can be read, rewound to and forked from by its number', async () => {
  const { id, succeed, json, staged } = await chatAfter(makeRepo(), 'touch one', 'touch two')
  const [second, fork] = await Promise.all([
    succeed('diff', id, '--turn', '2', '--stat'),
    json('fork', id, '--turn', '1'),
  ])
  expect(second).toMatch(/^ A +two +alpha\n1 file/)
  expect(await staged(fork.id)).toEqual(['one'])
  await succeed('rewind', id, '--turn', '1')
  expect(await staged()).toEqual(['one'])
  await succeed('rewind', id, '--turn', 'last')
  expect(await staged()).toEqual(['one', 'two'])
})

test.concurrent('a conflict names the way out, and comments reach the agent with their lines', async () => {
  const repo = makeRepo({ 'a.txt': 'old\n' })
  const { succeed, attempt } = await chatAfter(repo, 'echo theirs > a.txt')
  await succeed('comment', 'add', 'a.txt:1', 'Why', 'this?')
  // The same cue plays the conflict too, since the hand-off to the second agent repeats it.
  const cue = puppet.play((turn) =>
    turn.process.name === 'beta' ? turn.sh('echo both > a.txt') : turn.say(turn.prompt),
  )
  expect(await succeed('comment', 'send', cue)).toMatch(/a\.txt[\s\S]*theirs[\s\S]*Why this\?/)

  repo.write({ 'a.txt': 'mine\n' })
  expect((await attempt('apply')).stderr).toMatch(/a\.txt[\s\S]*tenuto sync --resolve/)
  await succeed('sync', '--resolve', '--agent', 'beta')
  await succeed('apply')
  expect(repo.read('a.txt')).toBe('both\n')
})

test.concurrent('an ignored file in the way is named, and no sync is advised for it', async () => {
  const repo = makeRepo({ '.gitignore': 'out\n' })
  repo.write({ out: 'mine\n' })
  const { attempt } = await chatAfter(repo, 'rm .gitignore; echo theirs > out')
  expect((await attempt('apply')).stderr).toMatch(/conflict in out\. An ignored file .* move it first\.\n$/)
})

test.concurrent('the list names modes and symlinks, and a conflict that the agent leaves fails the sync', async () => {
  const repo = makeRepo({ 'a.txt': 'old\n', run: '' })
  const { succeed, attempt } = await chatAfter(repo, 'echo theirs > a.txt; chmod +x run; ln -s a.txt link')
  expect(await succeed('diff', '--stat')).toMatch(/link .*symlink.*\n.*run +mode 100644 → 100755/)
  repo.write({ 'a.txt': 'mine\n' })
  const left = await attempt('sync', '--resolve')
  expect(left).toMatchObject({ code: 1, stderr: expect.stringContaining('a.txt: A sync left conflict markers') })
})

test.concurrent('changes leave as a branch or a pull request, and the checkout stays as it was', async () => {
  const repo = makeRepo()
  const origin = scratchFolder('origin')
  repo.git('init', '-q', '--bare', origin)
  repo.git('remote', 'add', 'origin', origin)
  repo.git('config', 'user.name', 'Test')
  repo.git('config', 'user.email', 'test@example.com')
  const { succeed, attempt } = await chatAfter(repo, 'touch one two three')
  await succeed('apply', '-f', 'three')
  await succeed('branch', 'part', '-f', 'two', '-m', 'Add two')
  expect(repo.git('show', '--name-only', '--format=%s', 'part')).toBe('Add two\n\ntwo')
  const { code, stdout, stderr } = await attempt('pr', 'whole')
  expect([code, stdout]).toEqual([0, expect.stringContaining('https://example.com/pull/7')])
  expect(stderr).toMatch(/one\s+two.*1 unpushed commit.* Start.*applied earlier.*three/s)
  await succeed('undo')
  expect(repo.git('--git-dir', origin, 'ls-tree', '--name-only', 'whole')).toBe('README.md\none\ntwo')
  expect(repo.git('status', '--short', '--branch')).toBe('## main')
})

test.concurrent('trusted settings reach exec and dev, and a hand edit is found from inside the worktree', async () => {
  const settings = 'dev = "echo serving on $PORT; sleep 600"\nenv = { FLAVOUR = "plum" }\n'
  const { id, succeed, attempt, json } = await chatAfter(makeRepo({ '.tenuto/config.toml': settings }))
  await succeed('project', 'trust')
  const ran = await attempt('exec', id, '--', 'sh', '-c', 'echo $FLAVOUR > jam; exit 7')
  expect(ran.code).toBe(7)
  const worktree = (await succeed('path')).trim()
  expect(await shellIn(tenuto, { path: worktree }).succeed('diff')).toContain('+plum')

  const { url } = await json('dev')
  await until('the log', async () => (await tenuto.api.getDevServer({ id })).log.includes(new URL(url).port))
  expect(await json('dev', '--stop')).toMatchObject({ status: 'stopped' })
})

test.concurrent('a project that has moved is pointed at its new place, and can be removed', async () => {
  const repo = makeRepo()
  const { id } = await chatAfter(repo, 'touch one')
  const moved = { path: `${repo.path} moved` }
  fs.renameSync(repo.path, moved.path)
  const { succeed, attempt, json } = shellIn(tenuto, moved)
  await succeed('project', 'move')
  expect(await json('project')).toMatchObject({ path: moved.path, disk: { worktrees: 1 } })
  expect((await attempt('project', 'remove', '--yes')).stderr).toContain('unapplied changes')
  await succeed('project', 'remove', '--yes', '--force')
  await expect(tenuto.api.getChat({ id })).rejects.toMatchObject({ code: 'not_found' })
})

test.concurrent('a side of a conflict is chosen, and an undo on another branch needs --yes', async () => {
  const repo = makeRepo({ a: '\0old', b: '\0old' })
  const { succeed, attempt } = await chatAfter(repo, "printf '\\0agent' | tee a > b")
  repo.write({ a: '\0mine', b: '\0mine' })
  expect(await attempt('sync', '--resolve')).toMatchObject({ code: 1, stderr: expect.stringContaining('resolve mine') })
  expect((await attempt('resolve', 'theirs')).code).toBe(2)
  await succeed('resolve', 'mine', '-f', 'a')
  await succeed('resolve', 'agent')
  await succeed('apply')
  expect([repo.read('a'), repo.read('b')]).toEqual(['\0mine', '\0agent'])
  repo.git('switch', '-qc', 'other')
  expect((await attempt('undo')).stderr).toContain('--yes')
  await succeed('undo', '--yes')
  expect(repo.read('b')).toBe('\0mine')
})

test.concurrent('a landing names a conflict, which is settled in the editor and committed under an edited message', async () => {
  const repo = makeRepo({ a: 'old\n' })
  repo.git('config', 'user.name', 'Dev')
  repo.git('config', 'user.email', 'dev@example.com')
  repo.git('config', 'core.editor', "sed -i '/^[<=>]/d; s/Update/Join/'")
  const first = await chatAfter(repo, 'echo one > a')
  const { id, succeed, attempt } = await chatAfter(repo, 'echo two > a')
  expect((await attempt('diff', '--stat', id)).stderr).toMatch(/applies cleanly.*conflicts with the chat .* in a/s)
  const landed = await attempt('land', '--commit', first.id, id)
  expect(landed).toMatchObject({ code: 1, stdout: expect.stringMatching(/landed.*conflict.*Landed 1 of 2/s) })
  await succeed('resolve', 'edit')
  expect(await succeed('apply', '--edit')).toContain('Committed as')
  expect([repo.git('log', '--format=%s'), repo.git('show', 'HEAD:a')]).toEqual(['Join a\nUpdate a\nStart', 'two\none'])
})
