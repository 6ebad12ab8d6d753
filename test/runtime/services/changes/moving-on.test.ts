import { describe, expect, test } from 'vitest'
import { makeRepo } from '../../../support/repo.ts'
import { refusal, startReviewer } from '../../../support/reviewer.ts'
import { numbered } from '../../../support/tree.ts'

const { tenuto, puppet, newChat } = await startReviewer()
const { api } = tenuto

describe('undo', () => {
  test('asks on another branch than the apply was made on, even after a sync has moved the chat there', async () => {
    const chat = await newChat()
    await chat.command('echo 1 > one')
    const { apply_id: id } = await chat.apply()
    chat.repo.git('switch', '-qc', 'other')
    await api.syncChat({ id: chat.id })
    const details = { branch: 'main', checkout_branch: 'other' }
    await expect(api.undoApply({ id })).rejects.toMatchObject(refusal('branch_changed', details))
    await api.undoApply({ id, confirm_branch: true })
    expect([chat.repo.read('one'), await chat.staged()]).toEqual([null, { one: 'manual' }])
  })

  test('is refused while the checkout does not hold the apply, and can be made once it does', async () => {
    const chat = await newChat()
    await chat.command('echo 1 >> README.md')
    const { apply_id: id } = await chat.apply()
    chat.repo.git('stash')
    await expect(api.undoApply({ id, confirm_branch: true })).rejects.toMatchObject(refusal('no_changes'))
    chat.repo.git('stash', 'pop')
    await api.undoApply({ id })
    expect(chat.repo.git('status', '-s')).toBe('')
  })

  test('of an apply that the user threw away is refused, and a sync and a rewind stage the work again', async () => {
    const chat = await newChat()
    const turn = await chat.command('echo 1 >> README.md')
    const { apply_id: id } = await chat.apply()
    chat.repo.git('checkout', '.')
    await expect(api.undoApply({ id })).rejects.toMatchObject(refusal('no_changes'))
    await api.syncChat({ id: chat.id })
    await api.rewindChat({ id: chat.id, task_id: turn.id })
    expect(await chat.staged()).toEqual({ 'README.md': 'manual' })
  })

  test('of the first of two applies to a union file leaves the second', async () => {
    const chat = await newChat(makeRepo({ '.gitattributes': 'log merge=union\n', log: 'title\n' }))
    await chat.command('echo one >> log')
    const { apply_id: id } = await chat.apply()
    await chat.command('echo two >> log')
    await chat.apply()
    await api.undoApply({ id })
    expect(chat.repo.read('log')).toBe('title\ntwo\n')
    await chat.apply()
    expect(chat.repo.read('log')).toBe('title\none\ntwo\n')
  })
})

test('a log that grows makes only the selections stale that take it', async () => {
  const chat = await newChat(makeRepo({ f: numbered(40) }))
  await chat.command("sed -i 's/^line 3$/top/; s/^line 35$/end/' f; mkdir d; touch a b d/c; echo 1 > log")
  const worktree = await chat.worktree()
  const reviewedBefore = async (files: Record<string, string>) => {
    const reviewed = await chat.selection()
    worktree.write(files)
    await chat.changes()
    return reviewed
  }
  const first = await reviewedBefore({ log: '1\n2\n', 'd/unseen': 'new\n' })
  const stale = (...paths: string[]) => refusal('stale_revision', { paths })
  await expect(api.applyChanges(first)).rejects.toMatchObject(stale('d/unseen', 'log'))
  await expect(api.applyChanges({ ...first, paths: ['a', 'log'] })).rejects.toMatchObject(stale('log'))
  await expect(api.discardChanges({ ...first, paths: ['d'] })).rejects.toMatchObject(stale('d/unseen'))
  await api.discardChanges({ ...first, paths: ['b'] })
  await expect(api.applyChanges({ ...first, paths: ['b'] })).rejects.toMatchObject(refusal('stale_revision'))
  await api.applyChanges({ ...first, paths: ['a'] })

  const hunk_ids = (await api.getFileDiff({ id: chat.id, path: 'f' })).hunks.slice(0, 1).map(({ id }) => id)
  await api.applyChanges({ ...(await reviewedBefore({ log: '1\n2\n3\n' })), hunk_ids })
  expect([chat.repo.git('status', '-s'), chat.repo.read('f')]).toEqual([
    ' M f\n?? a',
    numbered(40).replace('line 3\n', 'top\n'),
  ])
  expect(worktree.read('log')).toBe('1\n2\n3\n')

  await api.applyChanges({ ...(await reviewedBefore({ log: '1\n2\n3\n4\n' })), allow_newer: true })
  expect([chat.repo.read('log'), Object.keys(await chat.staged())]).toEqual(['1\n2\n3\n', ['log']])
  await api.discardChanges({ ...(await reviewedBefore({ log: 'more\n', fresh: 'new\n' })), allow_newer: true })
  expect(Object.keys(await chat.staged())).toEqual(['fresh'])
})

test('a comment follows its line through edits, moves, a rename and a sync, and is outdated once it is gone', async () => {
  const chat = await newChat(makeRepo({ f: `${numbered(20)}same\nsame\n` }))
  const { id } = chat
  const first = await chat.command("sed -i 's/^line 10$/agent/' f")
  const lines = { changed: 10, moved: 12, twin: 22 }
  for (const [text, line] of Object.entries(lines)) await api.addComment({ id, path: 'f', line, text })
  await api.addComment({ id, path: 'f', line: 10, side: 'old', text: 'old' })
  const places = async () =>
    Object.fromEntries(
      (await api.listComments({ id })).items.map(({ text, path, line, outdated }) => [
        text,
        outdated || `${path}:${line}`,
      ]),
    )

  await chat.command("sed -i '1i first' f; sed -i 's/^agent$/  agent/' f")
  expect(await places()).toEqual({ changed: 'f:11', moved: 'f:13', twin: 'f:23', old: 'f:10' })
  await chat.command('rm f')
  expect(await places()).toEqual({ changed: true, moved: true, twin: true, old: 'f:10' })
  await api.rewindChat({ id, task_id: first.id })
  chat.repo.write({ f: `mine\n${chat.repo.read('f')}` })
  await api.syncChat({ id })
  await chat.command("sed -i 's/^agent$/again/; /^line 12$/d; 1i line 12' f; mv f g")
  expect(await places()).toEqual({ changed: true, moved: 'g:1', twin: 'g:23', old: 'g:11' })

  await tenuto.ended((await api.sendComments({ id })).task_id)
  expect(puppet.turns.at(-1)?.prompt).toContain(
    'g:1\n> line 12\n\nmoved\n\ng (this line has since been changed or removed)\n> agent\n\nchanged',
  )
})

test('a file keeps its authors when a sync renames it, so a rewind keeps the hand edit there', async () => {
  const chat = await newChat(makeRepo({ f: numbered(40) }))
  const turn = await chat.turn("sed -i 's/^line 3$/top/' f")
  const worktree = await chat.worktree()
  worktree.write({ f: `${worktree.read('f')}by hand\n` })
  chat.repo.git('mv', 'f', 'g')
  await api.syncChat({ id: chat.id })
  const staged = await chat.staged()
  await api.rewindChat({ id: chat.id, task_id: turn.id })
  expect([staged, (await api.listDiscards({ id: chat.id })).items.length]).toEqual([{ g: 'alpha,manual' }, 1])
})

test("a fork's retry has the system prompt of the message that was copied", async () => {
  const { id } = await newChat()
  await tenuto.turn(id, 'hello', { system_prompt: 'Answer in Welsh.' })
  const fork = await api.forkChat({ id })
  const [{ task_id }] = (await api.listMessages({ id: fork.id })).items.filter(({ role }) => role === 'user')
  await tenuto.ended((await api.retryTask({ id: task_id })).task_id)
  expect([puppet.turns.at(-1).cwd.endsWith(fork.id), puppet.turns.at(-1).prompt]).toEqual([
    true,
    expect.stringContaining('Answer in Welsh.'),
  ])
})
