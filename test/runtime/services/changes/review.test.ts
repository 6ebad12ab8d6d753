import fs from 'node:fs'
import path from 'node:path'
import { describe, expect, test } from 'vitest'
import { makeRepo } from '../../../support/repo.ts'
import { refusal, startReviewer } from '../../../support/reviewer.ts'
import { scratchFolder } from '../../../support/scratch.ts'
import { numbered, readTree } from '../../../support/tree.ts'
import { gate } from '../../../support/wait.ts'

const tools = scratchFolder('tools')
fs.writeFileSync(path.join(tools, 'gh'), `#!/bin/sh\necho "$@" > ${tools}/asked\necho https://example.com/pull/1\n`, {
  mode: 0o755,
})
const { tenuto, puppet, newChat, handle } = await startReviewer({ env: { PATH: `${tools}:${process.env.PATH}` } })
const { api } = tenuto

const forty = numbered(40)
const edit = (text: string, line: number, to: string) => text.replace(`line ${line}\n`, `${to}\n`)
const sed = (line: number, to: string) => `sed -i 's/^line ${line}$/${to}/' f`

test('each file names who changed it, and a turn has a diff of its own', async () => {
  const chat = await newChat(makeRepo({ f: forty }))
  expect((await chat.changes()).files).toEqual([])
  await chat.turn(`${sed(3, 'alpha')}; echo a > a`)
  const worktree = await chat.worktree()
  worktree.write({ early: 'by hand\n' })
  const second = await chat.turn(sed(30, 'beta'), 'beta')
  worktree.write({ a: 'by hand\n' })
  expect(await chat.staged()).toEqual({ a: 'alpha,manual', early: 'manual', f: 'alpha,beta' })

  const turn = { id: chat.id, task_id: second.id }
  expect((await api.getChanges(turn)).files).toMatchObject([{ path: 'f', agents: ['beta'], additions: 1 }])
  expect((await api.getFileDiff({ ...turn, path: 'f' })).hunks).toMatchObject([{ old_start: 27 }])
  expect(await (await api.getFileContent({ ...turn, path: 'f', side: 'old' })).text()).toBe(edit(forty, 3, 'alpha'))
  await expect(api.getFileDiff({ ...turn, path: 'a' })).rejects.toMatchObject(refusal('not_found'))

  await chat.apply()
  await chat.turn(sed(10, 'beta'), 'beta')
  expect(await chat.staged()).toEqual({ f: 'beta' })
})

test('apply refuses what was not reviewed, a running turn and another branch, and is undone once', async () => {
  const chat = await newChat()
  await chat.turn('echo 1 > one')
  const reviewed = await chat.selection()
  ;(await chat.worktree()).write({ two: '2\n' })
  await expect(api.applyChanges(reviewed)).rejects.toMatchObject(refusal('stale_revision'))
  await expect(chat.apply({ paths: ['../x'] })).rejects.toMatchObject(refusal('invalid_request'))
  await expect(chat.apply({ hunk_ids: ['nope'] })).rejects.toMatchObject(refusal('invalid_request'))
  await expect(chat.apply({ paths: [] })).rejects.toMatchObject(refusal('no_changes'))

  const [started, held] = [gate(), gate()]
  const running = await tenuto.send(
    chat.id,
    puppet.play(() => Promise.all([started.open(), held.opened])),
  )
  await started.opened
  await expect(chat.apply()).rejects.toMatchObject(refusal('turn_running'))
  held.open()
  await tenuto.ended(running)

  chat.repo.git('switch', '-qc', 'other')
  await expect(chat.apply()).rejects.toMatchObject(
    refusal('branch_changed', { branch: 'main', checkout_branch: 'other' }),
  )
  const { apply_id } = await chat.apply({ paths: ['one'], confirm_branch: true })
  expect([chat.repo.git('status', '-s'), await chat.staged()]).toEqual(['?? one', { two: 'manual' }])
  await api.undoApply({ id: apply_id })
  expect([chat.repo.git('status', '-s'), await chat.staged()]).toEqual(['', { one: 'alpha', two: 'manual' }])
  await expect(api.undoApply({ id: apply_id })).rejects.toMatchObject(refusal('invalid_state'))
  expect((await api.listApplies({ project_id: chat.projectId })).items).toMatchObject([
    { status: 'undone', paths: ['one'] },
  ])
})

test('applies from several chats to one file take turns, and their overlap is shown', async () => {
  const repo = makeRepo({ f: forty })
  const chats = await Promise.all(
    [5, 15, 25].map(async (line) => {
      const chat = await newChat(repo)
      await chat.command(sed(line, 'changed'))
      return chat
    }),
  )
  expect((await api.getCheckoutStatus({ id: chats[0]?.id ?? '' })).overlaps).toMatchObject([
    { path: 'f' },
    { path: 'f' },
  ])
  await Promise.all(chats.map((chat) => chat.apply()))
  expect(repo.read('f')).toBe([5, 15, 25].reduce((text, line) => edit(text, line, 'changed'), forty))
})

test('a discarded hunk leaves the worktree, and is restored beside later work', async () => {
  const chat = await newChat(makeRepo({ f: forty }))
  await chat.turn(`${sed(3, 'top')}; ${sed(35, 'bottom')}`)
  const [top] = (await api.getFileDiff({ id: chat.id, path: 'f' })).hunks
  const { discard_id } = await chat.discard({ hunk_ids: [top?.id ?? ''] })
  const worktree = await chat.worktree()
  expect(worktree.read('f')).toBe(edit(forty, 35, 'bottom'))
  await chat.turn(sed(20, 'middle'))
  expect(puppet.turns.at(-1)?.prompt).toContain('Discarded changes to f')
  await api.restoreDiscard({ id: discard_id })
  expect(worktree.read('f')).toBe(edit(edit(edit(forty, 35, 'bottom'), 20, 'middle'), 3, 'top'))
  expect((await api.listDiscards({ id: chat.id })).items).toMatchObject([{ status: 'restored' }])
})

describe('rewind and fork', () => {
  test('rewind keeps hand edits as a discard, and warns past an apply', async () => {
    const chat = await newChat()
    const first = { id: chat.id, task_id: (await chat.turn('echo 1 > one')).id }
    const second = { id: chat.id, task_id: (await chat.turn('echo 2 > two')).id }
    ;(await chat.worktree()).write({ mine: 'by hand\n' })
    expect((await api.rewindChat(first)).warning).toBeNull()
    expect(await chat.staged()).toEqual({ one: 'alpha' })
    await api.rewindChat(second)
    await api.restoreDiscard({ id: (await api.listDiscards({ id: chat.id })).items[0]?.id ?? '' })
    expect(await chat.staged()).toEqual({ mine: 'manual', one: 'alpha', two: 'alpha' })

    await chat.apply({ paths: ['one', 'two'] })
    expect((await api.rewindChat({ ...second, dry_run: true })).warning).toBeNull()
    expect((await api.rewindChat({ ...first, dry_run: true })).warning).toContain('two')
    expect(await chat.staged()).toEqual({ mine: 'manual' })
    await api.rewindChat(first)
    expect((await chat.changes()).files).toMatchObject([{ path: 'two', operation: 'delete' }])
  })

  test("a rewind past a sync does not stage the removal of the user's work", async () => {
    const chat = await newChat()
    const first = await chat.command('echo 1 > one')
    await api.undoApply({ id: (await chat.apply()).apply_id })
    chat.repo.commit({ theirs: 'user\n' })
    await api.syncChat({ id: chat.id })
    await api.rewindChat({ id: chat.id, task_id: first.id })
    expect(Object.keys(await chat.staged())).toEqual(['one'])
    expect((await api.getCheckoutStatus({ id: chat.id })).behind).toBe(1)
  })

  test('a fork has the files and the history up to its turn, and outlives its source', async () => {
    const chat = await newChat()
    const first = await chat.turn('echo 1 > one; echo the first answer')
    await chat.turn('echo 2 > two; echo the second answer')
    const fork = handle((await api.forkChat({ id: chat.id, task_id: first.id })).id, chat.repo)
    const whole = handle((await api.forkChat({ id: chat.id, title: 'Whole' })).id, chat.repo)
    await api.deleteChat({ id: chat.id, force: true })
    expect([await fork.staged(), await whole.staged()]).toEqual([{ one: 'alpha' }, { one: 'alpha', two: 'alpha' }])
    expect((await fork.turn('ls; echo 3 > three')).output).toBe('README.md\none\n')
    expect(puppet.turns.at(-1)?.prompt.match(/the \w+ answer/g)).toEqual(['the first answer'])
    const { items } = await api.listMessages({ id: fork.id })
    expect(items.map((message) => message.role)).toEqual(['user', 'assistant', 'system', 'user', 'assistant'])
    await api.rewindChat({ id: fork.id, task_id: items[0]?.task_id ?? '' })
    expect(await fork.staged()).toEqual({ one: 'alpha' })
  })
})

describe('sync', () => {
  test('happens by itself when HEAD moves and nothing is staged, and otherwise on request', async () => {
    const chat = await newChat(makeRepo({ f: forty }))
    await chat.turn('true')
    const head = chat.repo.commit({ a: 'first\n' })
    expect((await chat.turn(`cat a; git rev-parse HEAD; git status -s; ${sed(3, 'agent')}`)).output).toBe(
      `first\n${head}\n`,
    )
    expect(await chat.staged()).toEqual({ f: 'alpha' })
    chat.repo.commit({ f: edit(forty, 30, 'user') })
    expect((await chat.turn('grep -c user f || true')).output).toBe('0\n')
    expect(await api.getCheckoutStatus({ id: chat.id })).toMatchObject({ branch: 'main', behind: 1 })
    expect(await api.syncChat({ id: chat.id })).toMatchObject({ paths: ['f'], conflicts: [], task_id: null })
    expect((await chat.worktree()).read('f')).toBe(edit(edit(forty, 30, 'user'), 3, 'agent'))
    expect((await chat.changes()).files).toMatchObject([{ path: 'f', additions: 1, agents: ['alpha'] }])
  })

  test('a conflict changes nothing until it is handed to the agent, and markers are never applied', async () => {
    const chat = await newChat(makeRepo({ f: forty }))
    await chat.turn(sed(3, 'agent'))
    chat.repo.write({ f: edit(forty, 3, 'user') })
    await expect(api.syncChat({ id: chat.id })).rejects.toMatchObject(refusal('conflict', { paths: ['f'] }))
    await expect(api.syncChat({ id: chat.id, resolve: true, agent: 'nobody' })).rejects.toMatchObject(
      refusal('unknown_agent'),
    )
    expect((await chat.worktree()).read('f')).toBe(edit(forty, 3, 'agent'))

    const { task_id } = await api.syncChat({ id: chat.id, resolve: true })
    await tenuto.ended(task_id ?? '')
    expect(puppet.turns.at(-1)?.prompt).toMatch(/conflict.*\n- f$/s)
    expect((await chat.changes()).warnings).toMatchObject([{ path: 'f' }])
    await expect(chat.apply()).rejects.toMatchObject(refusal('conflict'))
    await chat.turn(`sed -i '/^[<=>]/d' f`)
    await chat.apply()
    expect(chat.repo.read('f')).toBe(edit(forty, 3, 'agent\nuser'))
  })
})

test('line comments go to the agent once, as one message', async () => {
  const chat = await newChat(makeRepo({ f: forty }))
  await chat.turn(sed(3, 'agent'))
  const at = { id: chat.id, path: 'f', line: 3 }
  await api.addComment({ ...at, text: 'Why this?' })
  await api.addComment({ ...at, side: 'old', text: 'Keep this.' })
  await api.deleteComment(await api.addComment({ ...at, text: 'Never mind.' }))
  await expect(api.addComment({ ...at, line: 41, text: 'x' })).rejects.toMatchObject(refusal('invalid_request'))
  await tenuto.ended((await api.sendComments({ id: chat.id, text: 'Thanks.' })).task_id)
  expect(puppet.turns.at(-1)?.prompt).toContain(
    'f:3\n> agent\n\nWhy this?\n\nf:3 (before your change)\n> line 3\n\nKeep this.\n\nThanks.',
  )
  await expect(api.sendComments({ id: chat.id })).rejects.toMatchObject(refusal('invalid_state'))
})

test("a patch and a branch hold the chat's changes and none of the user's uncommitted work", async () => {
  const repo = makeRepo({ f: forty })
  const remote = makeRepo(null)
  repo.git('remote', 'add', 'origin', remote.path)
  repo.write({ f: edit(forty, 30, 'user'), private: 'mine\n' })
  const chat = await newChat(repo)
  await chat.command(`${sed(3, 'agent')}; printf 'a\\000b' > blob`)
  const before = [readTree(repo.path), repo.git('status', '-sb')]

  const request = { ...(await chat.selection()), branch: 'fix/it', message: 'Fix it\n\nBecause.', pull_request: true }
  await expect(api.saveBranch({ ...request, branch: 'main' })).rejects.toMatchObject(refusal('invalid_state'))
  await expect(api.saveBranch({ ...request, branch: '--force' })).rejects.toMatchObject(refusal('invalid_request'))
  const saved = await api.saveBranch(request)
  expect(saved).toMatchObject({
    commit: remote.git('rev-parse', 'fix/it'),
    pull_request_url: 'https://example.com/pull/1',
  })
  expect(fs.readFileSync(path.join(tools, 'asked'), 'utf8')).toBe(
    'pr create --head=fix/it --title=Fix it --body=Because.\n',
  )
  expect(repo.git('diff', '--numstat', 'main', 'fix/it')).toBe('-\t-\tblob\n1\t1\tf')
  expect([readTree(repo.path), repo.git('status', '-sb')]).toEqual(before)

  fs.writeFileSync(path.join(tools, 'patch'), Buffer.from(await (await api.getPatch({ id: chat.id })).arrayBuffer()))
  repo.git('apply', path.join(tools, 'patch'))
  expect(readTree(repo.path)).toEqual(readTree((await chat.worktree()).path))
})
