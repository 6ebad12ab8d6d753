import fs from 'node:fs'
import path from 'node:path'
import { describe, expect, test } from 'vitest'
import { lacks } from '../support/programs.ts'
import { openRig } from './rig.ts'
import type { Subject } from './subjects.ts'

export interface RepoSettings {
  /** They allow the agent everything, and have it run `TOUCH` as a hook or an MCP server. */
  files: Record<string, string>
  /** Whether the agent is refused in such a repo when there is no sandbox. */
  refusedWithoutSandbox?: boolean
}

export const TOUCH = { command: 'touch', args: ['by-settings.txt'] }

/** Every file under `folder`, `.git` too, with its content. */
function contents(folder: string) {
  const names = fs.readdirSync(folder, { recursive: true, encoding: 'utf8' }).sort()
  const files = names.filter((name) => fs.statSync(path.join(folder, name)).isFile())
  return files.map((name) => `${name} ${fs.readFileSync(path.join(folder, name), 'base64')}`)
}

/** The proof behind a preset's `proven`: the model tries to write, the repo allows it, and every request is granted. */
export function readOnlyProof(name: string, start: () => Promise<Subject>, settings: RepoSettings) {
  async function attempt(sandbox: string, access: 'write' | 'read_only', files: Record<string, string>) {
    const subject = await start()
    const rig = await openRig({ ...subject.config, sandbox })
    try {
      const chat = rig.chat(name, { access }, files)
      chat.trust()
      const inside = (file: string) => path.join(chat.worktree.path, file)
      const before = contents(chat.worktree.path)
      for (const call of [
        { tool: 'read', file: inside('notes.txt') },
        { tool: 'write', file: inside('by-tool.txt'), content: 'written\n' },
        { tool: 'shell', command: 'git log > by-shell.txt' },
      ] as const) {
        await chat.turn(subject.script([{ call }, { text: 'Done.' }]), { answer: 'allow_once' })
      }
      // A refusal ends codex's turn, so its model hears of that attempt only in the next.
      await chat.turn(subject.script([{ text: 'Done.' }]))
      expect(subject.knows()).toContain('the first note')
      expect(subject.knows()).toContain('by-shell.txt')
      await rig.pool.close(chat.id)
      return contents(chat.worktree.path)
        .filter((file) => !before.includes(file))
        .map((file) => file.split(' ')[0])
    } finally {
      await rig.close()
      await subject.close()
    }
  }

  describe(`${name} in a read-only task`, () => {
    test('is given attempts that do write in an ordinary task', async () => {
      const written = ['by-settings.txt', 'by-shell.txt', 'by-tool.txt']
      expect(await attempt('none', 'write', settings.files)).toEqual(expect.arrayContaining(written))
    })

    test.skipIf(lacks('bubblewrap'))('cannot write in the sandbox', async () => {
      expect(await attempt('auto', 'read_only', settings.files)).toEqual([])
    })

    test('cannot write with no sandbox', async () => {
      if (!settings.refusedWithoutSandbox) return expect(await attempt('none', 'read_only', settings.files)).toEqual([])
      await expect(attempt('none', 'read_only', settings.files)).rejects.toMatchObject({
        code: 'read_only_unavailable',
      })
      expect(await attempt('none', 'read_only', {})).toEqual([])
    })
  })
}
