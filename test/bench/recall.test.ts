// Recall on LoCoMo, the time of a search over many messages, and what memory adds to a warm turn.
// LOCOMO=locomo10.json pnpm bench recall
import { test } from 'vitest'
import { startTenuto, type Tenuto } from '../support/daemon.ts'
import { startPuppet } from '../support/puppet.ts'
import { makeRepo } from '../support/repo.ts'
import { type Conversation, CREDIT, readLocomo } from './recall-locomo.ts'
import { measureRecall, measureSearch, measureTurns, show } from './recall-measures.ts'

const { LOCOMO: file, MESSAGES: messages = '100000' } = process.env

test.runIf(file)('recall, with the data that LOCOMO names', { timeout: 3_600_000 }, async () => {
  const conversations = readLocomo(file)
  console.log(`${CREDIT}\n`)
  const puppet = await startPuppet()
  const config = `default_agent = "instant"\n${puppet.config('instant')}`
  const [tenuto, without] = await Promise.all([
    startTenuto({ config }),
    startTenuto({ config: `${config}[memory]\nprompt_tokens = 0\n` }),
  ])
  try {
    await measureRecall(tenuto, conversations)
    const small = await fill(tenuto, conversations, 400)
    await measureTurns(tenuto, without, small, conversations[0], '400 messages')
    const began = performance.now()
    const large = await fill(tenuto, conversations, Number(messages))
    show(`Importing and indexing ${messages} messages`, (performance.now() - began) / 1000, 's')
    await measureSearch(tenuto, large.id, conversations, messages)
    await measureTurns(tenuto, without, large, conversations[0], `${messages} messages`)
  } finally {
    await Promise.all([tenuto.stop(), without.stop()])
    await puppet.close()
  }
})

/** One project of the conversations' sessions, over and over. */
async function fill({ api }: Tenuto, conversations: Conversation[], count: number) {
  const project = await api.createProject({ path: makeRepo().path })
  const sessions = conversations.flatMap((conversation) => conversation.sessions)
  for (let stored = 0, next = 0; stored < count; next++) {
    const messages = sessions[next % sessions.length].slice(0, count - stored)
    await api.importChat({ project_id: project.id, title: `Session ${next}`, messages })
    stored += messages.length
  }
  return project
}
