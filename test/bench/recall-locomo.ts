import fs from 'node:fs'

export interface Turn {
  role: 'user' | 'assistant'
  speaker: string
  text: string
  ref: string
  created_at: string
}

export interface Conversation {
  sessions: Turn[][]
  /** Those of categories 1 to 4 that name a turn as their evidence. */
  questions: { question: string; evidence: string[] }[]
}

export const CREDIT =
  'LoCoMo was made and labelled by Maharana et al., "Evaluating Very Long-Term Conversational Memory of LLM Agents" ' +
  '(2024), github.com/snap-research/locomo, and is licensed CC BY-NC 4.0.'

export function readLocomo(file: string): Conversation[] {
  return JSON.parse(fs.readFileSync(file, 'utf8').replace(/^\uFEFF/, '')).map(({ conversation, qa }) => {
    const names = Object.keys(conversation).filter((key) => /^session_\d+$/.test(key))
    const sessions = names.map((name) => sessionOf(conversation, name))
    const refs = new Set(sessions.flat().map(({ ref }) => ref))
    const questions = qa
      .filter(({ category }) => category <= 4)
      .map(({ question, evidence }) => ({ question, evidence: refsIn(evidence).filter((ref) => refs.has(ref)) }))
    return { sessions, questions: questions.filter(({ evidence }) => evidence.length > 0) }
  })
}

function sessionOf(conversation, name: string): Turn[] {
  const [time, day] = conversation[`${name}_date_time`].split(' on ')
  const began = Date.parse(`${day} ${time} UTC`)
  return conversation[name].map(({ speaker, text, dia_id }, index) => ({
    role: speaker === conversation.speaker_a ? 'user' : 'assistant',
    speaker,
    text,
    ref: dia_id,
    created_at: new Date(began + 1000 * index).toISOString(),
  }))
}

/** The labels are not all written alike. */
function refsIn(evidence: string[]): string[] {
  const pairs = [...evidence.join(' ').matchAll(/D:?0*(\d+):0*(\d+)/g)]
  return [...new Set(pairs.map(([, session, turn]) => `D${session}:${turn}`))]
}

/** Textbook BM25 over lower-case words, as the floor. Gives a search for the refs of the ten best turns. */
export function plainBm25(turns: Turn[]): (query: string) => string[] {
  const wordsOf = (text: string): string[] => text.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? []
  const texts = turns.map(({ ref, speaker, text }) => ({ ref, words: wordsOf(`${speaker} ${text}`) }))
  const usual = texts.reduce((sum, { words }) => sum + words.length, 0) / texts.length
  return (query) => {
    const scores = texts.map(({ ref }) => ({ ref, score: 0 }))
    for (const word of new Set(wordsOf(query))) {
      const counts = texts.map(({ words }) => words.filter((other) => other === word).length)
      const holders = counts.filter(Boolean).length
      const rarity = Math.log(1 + (texts.length - holders + 0.5) / (holders + 0.5))
      counts.forEach((count, at) => {
        scores[at].score += (rarity * count * 2.2) / (count + 1.2 * (0.25 + (0.75 * texts[at].words.length) / usual))
      })
    }
    return scores
      .sort((a, b) => b.score - a.score)
      .slice(0, 10)
      .map(({ ref }) => ref)
  }
}
