import { describe, expect, test } from 'vitest'
import { startModel } from '../../support/model.ts'
import { opencodeEntry } from '../../support/opencode.ts'
import { openRig } from '../rig.ts'
import { modelSubject, type Subject } from '../subjects.ts'
import { realSubject } from './subjects.ts'

const choices = [
  { label: 'Postgres', description: 'A server' },
  { label: 'SQLite', description: 'A file' },
]
const asked = { question: 'Which database?', header: 'Storage', options: choices }
const calls = (name: string, more: object) => () => ({ name, args: { questions: [{ ...asked, ...more }] } })

/** gemini has no tool for questions over ACP. */
const SUBJECTS: Record<string, () => Promise<Subject>> = {
  claude: () => realSubject('claude', calls('AskUserQuestion', { multiSelect: false })),
  codex: () => realSubject('codex', calls('request_user_input', { id: 'database' })),
  qwen: () => realSubject('qwen', calls('ask_user_question', { multiSelect: false })),
  async opencode() {
    const model = await startModel()
    return modelSubject(model, { agents: { opencode: opencodeEntry(model.url) } }, calls('question', {}))
  },
}

describe.runIf(process.env.TENUTO_REAL_AGENTS)('the real', () => {
  test.each(Object.keys(SUBJECTS))('%s asks once, in its own words, and its model gets the answer', async (name) => {
    const subject = await SUBJECTS[name]()
    const rig = await openRig(subject.config)
    try {
      const chat = rig.chat(name)
      for (const answer of ['SQLite', 'A shoebox']) {
        const cue = subject.script([{ call: { tool: 'read', file: '' } }, { text: 'Noted.' }])
        const turn = await chat.turn(cue, { ask: async () => ({ optionId: 'answer', answers: [[answer]] }) })
        expect(turn.asks).toMatchObject([
          { title: asked.question, questions: [{ question: asked.question, header: 'Storage', choices }] },
        ])
        const result = JSON.parse(subject.knows()).findLast(({ role }) => role === 'tool')
        expect(JSON.stringify(result.content)).toContain(answer)
      }
    } finally {
      await rig.close()
      await subject.close()
    }
  })
})
