import { expect } from 'vitest'
import type { Tenuto } from '../support/daemon.ts'
import { makeRepo } from '../support/repo.ts'
import { type Conversation, plainBm25 } from './recall-locomo.ts'

const TIMED_SEARCHES = 300
const TIMED_TURNS = 60

const percentile = (values: number[], share: number) =>
  values.toSorted((a, b) => a - b)[Math.floor(share * (values.length - 1))]
const mean = (values: number[]) => values.reduce((sum, value) => sum + value, 0) / values.length
export const show = (what: string, value: number, unit = '') =>
  console.log(`${what.padEnd(56)}${value.toFixed(1).padStart(8)} ${unit}`)

export async function measureRecall(
  { api }: Tenuto,
  conversations: Conversation[],
  indexed?: () => Promise<unknown>,
): Promise<void> {
  const ours: number[] = []
  const plain: number[] = []
  for (const { sessions, questions } of conversations) {
    const { id: project_id } = await api.createProject({ path: makeRepo().path })
    for (const messages of sessions) await api.importChat({ project_id, title: 'A session', messages })
    await indexed?.()
    const floor = plainBm25(sessions.flat())
    for (const { question, evidence } of questions) {
      const share = (refs: (string | null)[]) =>
        (100 * evidence.filter((ref) => refs.includes(ref)).length) / evidence.length
      const { items } = await api.searchMemory({ query: question, project_id, sources: ['message'] })
      ours.push(share(items.map(({ ref }) => ref)))
      plain.push(share(floor(question)))
    }
  }
  expect(ours.length).toBeGreaterThan(0)
  show(`Turn recall@10, ${ours.length} questions`, mean(ours))
  show('  plain BM25', mean(plain))
}

export async function measureSearch(
  { api }: Tenuto,
  project_id: string,
  conversations: Conversation[],
  size: string,
): Promise<void> {
  const questions = conversations.flatMap((conversation) => conversation.questions)
  const times: number[] = []
  for (let run = 0; run < TIMED_SEARCHES; run++) {
    const began = performance.now()
    await api.searchMemory({
      query: questions[Math.floor((run * questions.length) / TIMED_SEARCHES)].question,
      project_id,
    })
    times.push(performance.now() - began)
  }
  show(`Search over ${size} messages, median`, percentile(times, 0.5), 'ms')
  show('  95th percentile', percentile(times, 0.95), 'ms')
}

/** Turns alternate between the daemons, so that the machine's noise falls on both. Each message has matches to recall. */
export async function measureTurns(
  tenuto: Tenuto,
  without: Tenuto,
  project: { id: string },
  { questions }: Conversation,
  size: string,
  keywordsOnly?: Tenuto,
): Promise<void> {
  const chats = [await tenuto.api.createChat({ project_id: project.id }), await without.newChat()]
  if (keywordsOnly) chats.push(await keywordsOnly.api.createChat({ project_id: project.id }))
  const sides = [tenuto, without, ...(keywordsOnly ? [keywordsOnly] : [])].map((daemon, at) => ({
    daemon,
    chat: chats[at],
    times: [] as number[],
    watch: daemon.watch(chats[at].id),
  }))
  for (const { question } of questions.slice(0, TIMED_TURNS)) {
    for (const { daemon, chat, times, watch } of sides) {
      let arrived = 0
      watch.frames.push = (...frames) => {
        if (frames[0].type === 'delta') arrived ||= performance.now()
        return Array.prototype.push.apply(watch.frames, frames)
      }
      const began = performance.now()
      await watch.frame('message_complete', await daemon.send(chat.id, question))
      times.push(arrived - began)
    }
  }
  const [on, off, byKeywords] = sides.map(({ times }) => percentile(times, 0.5))
  show(`Warm turn to first chunk, ${size}, median`, on, 'ms')
  if (byKeywords) show('  with keywords alone', byKeywords, 'ms')
  show('  with memory out of prompts', off, 'ms')
}
