import fs from 'node:fs'
import path from 'node:path'
import { afterAll, describe, expect, test, vi } from 'vitest'
import { lacks } from '../support/programs.ts'
import { scratchFolder, writeFiles } from '../support/scratch.ts'
import { type Chat, openRig } from './rig.ts'
import { type Call, opencodeSubject } from './subjects.ts'

vi.stubEnv('ANTHROPIC_API_KEY', 'daemon')
const XDG_DATA_HOME = scratchFolder('data')
const subject = await opencodeSubject({ XDG_DATA_HOME, OPENAI_API_KEY: '', GEMINI_API_KEY: 'own' })
afterAll(() => subject.close())

async function use(chat: Chat, call: Call): Promise<string> {
  const turn = await chat.turn(subject.script([{ call }, { text: 'Done.' }]), { answer: 'allow_once' })
  return turn.of('tool_update').at(-1).output
}

describe.skipIf(lacks('bubblewrap'))('two opencode chats on one server', async () => {
  const rig = await openRig(subject.config)
  afterAll(() => rig.close())
  const [one, other] = [rig.chat('opencode'), rig.chat('opencode')]
  const [own, others] = [one.worktree.path, other.worktree.path]

  test("each one's shell writes to its own worktree only", async () => {
    await use(other, { tool: 'shell', command: `touch mine.txt ${own}/stray.txt` })
    await use(one, {
      tool: 'shell',
      command: `touch mine.txt ${others}/stray.txt ../stray.txt; rm ${others}/notes.txt`,
    })
    expect([one, other].map(({ worktree }) => worktree.git('status', '-s'))).toEqual(['?? mine.txt', '?? mine.txt'])
    expect(fs.existsSync(path.join(own, '../stray.txt'))).toBe(false)
    expect(rig.processes()).toHaveLength(1)
  })

  test('a file tool is refused there, through a link too, though the user allows all', async () => {
    fs.symlinkSync(others, path.join(own, 'folder'))
    fs.symlinkSync(path.join(others, 'new.txt'), path.join(own, 'dangling'))
    for (const file of [`${others}/notes.txt`, `${own}/folder/new.txt`, `${own}/dangling`, `${own}/ok.txt`]) {
      await use(one, { tool: 'write', file, content: 'written\n' })
    }
    expect([one.worktree.read('ok.txt'), other.worktree.git('status', '-s')]).toEqual(['written\n', '?? mine.txt'])
  })

  test("the shell finds the server's password in no environment", async () => {
    const command = `{ env; cat /proc/[0-9]*/environ; } 2>/dev/null | tr '\\0' '\\n' | grep -o '^OPENCODE_SERVER_[A-Z]*' | sort -u`
    expect((await use(one, { tool: 'shell', command })).trim()).toBe('OPENCODE_SERVER_USERNAME')
    expect(await use(one, { tool: 'read', file: '/proc/self/environ' })).toContain('not allowed')
  })

  test('once opencode is signed in, it has only the key that its own entry gives it', async () => {
    const command = 'echo "$ANTHROPIC_API_KEY,$OPENAI_API_KEY,$GEMINI_API_KEY"'
    const keys = async () => (await use(one, { tool: 'shell', command })).trim()
    expect(await keys()).toBe('daemon,,own')
    writeFiles(XDG_DATA_HOME, { 'opencode/auth.json': '{"scripted":{"type":"api","key":"login"}}' })
    expect(await keys()).toBe(',,own')
  })
})

test.skipIf(lacks('bubblewrap'))('where sandboxes do not nest, each chat has a server of its own', async () => {
  const rig = await openRig(subject.config)
  Object.defineProperty(rig.sandbox, 'innerGuard', { value: null })
  try {
    const [one, other] = [rig.chat('opencode'), rig.chat('opencode')]
    await use(other, { tool: 'shell', command: 'true' })
    const command = `touch ${other.worktree.path}/stray.txt 2>/dev/null; echo "[$OPENCODE_SERVER_PASSWORD]"`
    expect((await use(one, { tool: 'shell', command })).trim()).toBe('[]')
    expect([other.worktree.git('status', '-s'), rig.processes().length]).toEqual(['', 2])
  } finally {
    await rig.close()
  }
})
