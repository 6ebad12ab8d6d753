import fs from 'node:fs'
import path from 'node:path'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { makeRepo, type Repo } from '../../../test/support/repo.ts'
import { numbered, readTree } from '../../../test/support/tree.ts'
import { FileWriter } from '../src/files/file-writer.ts'
import { Journal } from '../src/index.ts'
import { sh, startChat } from './chat-files.ts'

const TWENTY = numbered(20)

/** The agent deletes `gone`, edits `a` and `z`, and adds `new/file`. */
async function chatWithEverything() {
  const repo = makeRepo({ a: TWENTY, gone: 'gone\n', z: TWENTY })
  const chat = await startChat(repo)
  await chat.turn("sed -i 's/^line 1$/agent/' a z; rm gone; mkdir new; echo new > new/file")
  return { repo, chat }
}

/** Runs `script` in the checkout after the write's last check with git, just before its first step. */
function beforeTheSteps(repo: Repo, script: string): { tree: Record<string, string> } {
  const saved = { tree: {} }
  const { perform } = Journal.prototype
  const spy = vi.spyOn(Journal.prototype, 'perform').mockImplementationOnce(function (this: Journal, ...args) {
    sh(repo.path, script)
    saved.tree = readTree(repo.path)
    return perform.apply(this, args)
  })
  onTestFinished(() => spy.mockRestore())
  return saved
}

/** Runs `work` once every file is written, and before the write has ended. */
function afterTheSteps(work: () => void): void {
  const spy = vi.spyOn(FileWriter.prototype, 'syncFolders').mockImplementationOnce(async () => work())
  onTestFinished(() => spy.mockRestore())
}

const accessOf = (repo: Repo, name: string) => {
  const { uid, gid, mode } = fs.lstatSync(path.join(repo.path, name))
  return `${uid}:${gid} ${(mode & 0o7777).toString(8)}`
}

describe('a save during a write', () => {
  test.each([
    ['in place', 'echo mine >> z', 'z'],
    ['by a rename', 'echo mine > z~; mv z~ z', 'z'],
    [
      'with the same size and time',
      'cp -p z z~; printf X | dd of=z conv=notrunc 2>/dev/null; touch -r z~ z; rm z~',
      'z',
    ],
    ['a new mode', 'chmod +x z', 'z'],
    ['a deletion', 'rm z', 'z'],
    ['of a file that is to be deleted', 'echo mine >> gone', 'gone'],
    ['a deletion of a file that is to be deleted', 'rm gone', 'gone'],
    ['where a file is to be added', 'mkdir new; echo mine > new/file', 'new/file'],
    ['where a folder is to be added', 'echo mine > new', 'new/file'],
  ])('%s stays, and nothing is applied', async (_, script, conflict) => {
    const { repo, chat } = await chatWithEverything()
    const saved = beforeTheSteps(repo, script)
    await expect(chat.apply()).rejects.toMatchObject({ code: 'conflict', details: { paths: [conflict] } })
    expect(readTree(repo.path)).toEqual(saved.tree)
  })

  test('stays on a file system that has no links', async () => {
    const { repo, chat } = await chatWithEverything()
    const spy = vi.spyOn(fs, 'linkSync').mockImplementation(() => {
      throw Object.assign(new Error('EXDEV'), { code: 'EXDEV' })
    })
    onTestFinished(() => spy.mockRestore())
    const saved = beforeTheSteps(repo, 'echo mine >> z')
    await expect(chat.apply()).rejects.toMatchObject({ code: 'conflict' })
    expect(readTree(repo.path)).toEqual(saved.tree)
    await chat.apply()
    expect(readTree(repo.path)).toEqual({ ...readTree(chat.worktree.path), z: `file ${repo.read('a')}mine\n` })
  })

  test('stays among hundreds of files, which go to disk together', async () => {
    const repo = makeRepo(Object.fromEntries(Array.from({ length: 300 }, (_, at) => [`${at % 7}/${at}`, TWENTY])))
    const chat = await startChat(repo)
    await chat.turn("sed -i 's/^line 1$/agent/' */*; mkdir 9; echo new > 9/new")
    const saved = beforeTheSteps(repo, 'echo mine >> 4/4')
    await expect(chat.apply()).rejects.toMatchObject({ code: 'conflict', details: { paths: ['4/4'] } })
    expect(readTree(repo.path)).toEqual(saved.tree)
    await chat.apply()
    expect(readTree(repo.path)).toEqual({ ...readTree(chat.worktree.path), '4/4': `file ${repo.read('0/0')}mine\n` })
  })

  test('stays in an undo too', async () => {
    const { repo, chat } = await chatWithEverything()
    const written = await chat.apply()
    const saved = beforeTheSteps(repo, 'echo mine >> z')
    await expect(chat.undo(written)).rejects.toMatchObject({ code: 'conflict' })
    expect(readTree(repo.path)).toEqual(saved.tree)
  })

  test('through a file that was open stays, and the change is taken out of one that was saved after it', async () => {
    const { repo, chat } = await chatWithEverything()
    const before = readTree(repo.path)
    const open = fs.openSync(path.join(repo.path, 'z'), 'a')
    onTestFinished(() => fs.closeSync(open))
    afterTheSteps(() => {
      fs.writeSync(open, 'late\n')
      sh(repo.path, 'echo mine >> a')
    })
    await expect(chat.apply()).rejects.toMatchObject({ code: 'conflict', details: { paths: ['z'] } })
    fs.writeSync(open, 'later\n')
    expect(readTree(repo.path)).toEqual({ ...before, a: `file ${TWENTY}mine\n`, z: `file ${TWENTY}late\nlater\n` })
  })

  test('to both the replaced file and the new one keeps both', async () => {
    const { repo, chat } = await chatWithEverything()
    const open = fs.openSync(path.join(repo.path, 'z'), 'a')
    onTestFinished(() => fs.closeSync(open))
    afterTheSteps(() => {
      fs.writeSync(open, 'late\n')
      sh(repo.path, 'echo mine > z')
    })
    await expect(chat.apply()).rejects.toMatchObject({ code: 'conflict' })
    expect(sh(repo.path, 'cat z z.saved-*')).toBe(`mine\n${TWENTY}late\n`)
  })
})

test.each([
  ['a new file', 'mkdir new; mkfifo new/file', 'new/file'],
  ['a new folder', 'mkfifo new', 'new/file'],
  ['an edited file', 'rm a; mkfifo a', 'a'],
  ['a deleted file', 'rm gone; mkfifo gone', 'gone'],
])('a FIFO in the place of %s is a conflict', async (_, script, conflict) => {
  const { repo, chat } = await chatWithEverything()
  sh(repo.path, script)
  await expect(chat.apply()).rejects.toMatchObject({ code: 'conflict', details: { paths: [conflict] } })
  expect([repo.read('z'), sh(repo.path, 'find . -type p | wc -l')]).toEqual([TWENTY, '1\n'])
})

describe('owners and modes', () => {
  const FILES = { edited: 'a\n', moved: TWENTY, 'private/key': 'k\n', z: 'z\n' }
  const EDITS = 'echo b | tee -a edited >> z; mv moved there; rm -r private; mkdir new; echo n > new/file'
  const MODES = 'chmod 2750 edited; chmod 640 moved; chmod 600 private/key; chmod 700 private'
  const NAMES = ['edited', 'moved', 'private', 'private/key']

  async function staged(prepare: string) {
    const repo = makeRepo(FILES)
    sh(repo.path, prepare)
    const chat = await startChat(repo)
    await chat.turn(EDITS)
    const access = (names = NAMES) => names.map((name) => accessOf(repo, name))
    return { repo, chat, access, before: access() }
  }

  test.each([
    ['modes', MODES],
    ...(process.getuid?.() === 0 ? [['owners', `chown -R 1234:2345 edited moved private; ${MODES}`]] : []),
  ])('%s last through a roll-back, an apply, a rename and an undo', async (_, prepare = '') => {
    const { repo, chat, access, before } = await staged(prepare)
    beforeTheSteps(repo, 'echo mine > new')
    await expect(chat.apply()).rejects.toMatchObject({ code: 'conflict' })
    expect(access()).toEqual(before)
    sh(repo.path, 'rm new')
    const written = await chat.apply()
    expect(access(['edited', 'there'])).toEqual(before.slice(0, 2))
    await chat.undo(written)
    expect(access()).toEqual(before)
  })

  test.runIf(process.getuid?.() === 0)("what root adds to someone's folder is theirs", async () => {
    const { repo, chat, access } = await staged('true')
    fs.chownSync(repo.path, 1234, 2345)
    await chat.apply()
    expect(access(['new', 'new/file']).map((each) => each.split(' ')[0])).toEqual(['1234:2345', '1234:2345'])
  })

  test.runIf(process.getuid?.() === 0)(
    'a file whose owner cannot be given to another is written in place',
    async () => {
      const { repo, chat, access, before } = await staged('chown 1234:2345 edited')
      const spy = vi
        .spyOn(fs.promises, 'lchown')
        .mockRejectedValue(Object.assign(new Error('EPERM'), { code: 'EPERM' }))
      onTestFinished(() => spy.mockRestore())
      await chat.apply()
      expect([repo.read('edited'), ...access(['edited'])]).toEqual(['a\nb\n', before[0]])
    },
  )
})
