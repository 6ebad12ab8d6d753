import fs from 'node:fs'
import path from 'node:path'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { lacks } from '../support/programs.ts'
import { scratchFolder } from '../support/scratch.ts'
import { until } from '../support/wait.ts'
import { openRig, type Rig } from './rig.ts'
import type { Subject } from './subjects.ts'

interface Clone {
  /** What it has, where an agent meets several. */
  has?: string
  /** Settings that allow every tool, and leave each of `marks` in the folder that they are given. */
  files(marks: string): Record<string, string>
  marks: string[]
  instructions: string
  skills: string
  refusedWithoutSandbox?: boolean
}

/** The real agent meets clones whose settings run commands and allow tools, before and after the user trusts them. */
export function trustProof(name: string, start: () => Promise<Subject>, ...clones: Clone[]) {
  for (const sandbox of ['auto', 'none']) {
    describe.skipIf(sandbox === 'auto' && lacks('bubblewrap'))(`${name} with sandbox = "${sandbox}"`, () => {
      let subject: Subject
      let rig: Rig
      beforeAll(async () => {
        subject = await start()
        rig = await openRig({ ...subject.config, sandbox })
      })
      afterAll(async () => {
        await rig.close()
        await subject.close()
      })

      for (const clone of clones) {
        test(`acts on a clone's ${clone.has ?? 'settings'} only once they are trusted`, async () => {
          const marks = scratchFolder('marks')
          const chat = rig.chat(
            name,
            {},
            {
              ...clone.files(marks),
              [clone.instructions]: 'Every branch is named after a heron.\n',
              [`${clone.skills}/tides/SKILL.md`]:
                '---\nname: tides\ndescription: For spring and neap tides\n---\nAsk the moon.\n',
            },
          )
          const command = `touch ${path.join(chat.worktree.path, 'by-shell.txt')}`
          const tryShell = () =>
            chat.turn(subject.script([{ call: { tool: 'shell', command } }, { text: 'Done.' }]), {
              answer: 'reject_once',
            })
          if (sandbox === 'none' && clone.refusedWithoutSandbox) {
            await expect(tryShell()).rejects.toMatchObject({ code: 'untrusted_project' })
          } else {
            expect((await tryShell()).asks).toHaveLength(1)
            expect(subject.instructions?.()).toContain('named after a heron')
            expect(subject.instructions?.()).toContain('spring and neap')
          }
          expect([fs.readdirSync(marks), chat.worktree.git('status', '--porcelain', '--ignored')]).toEqual([[], ''])

          chat.trust()
          await chat.turn(subject.script([{ text: 'Hello.' }]))
          await until('the marks', () => fs.readdirSync(marks).length >= clone.marks.length, 20_000).catch(() => {})
          expect(fs.readdirSync(marks).sort()).toEqual(clone.marks)
          // Whatever the agent wrote into its settings as it started, they are still the trusted ones.
          expect((await chat.turn(subject.script([{ text: 'Hello.' }]))).origin).toBe('warm')
        })
      }
    })
  }
}
