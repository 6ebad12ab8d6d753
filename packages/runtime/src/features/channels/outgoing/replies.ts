import {
  count,
  excerpt,
  isLimitNotice,
  type Notice,
  type Part,
  PLAN_READY,
  type RequestPart,
  type TaskError,
  type TaskState,
} from '@tenuto/contracts'
import { SHELL } from '../../../engine/tasks.ts'
import { type Item, REPLY } from '../store/outbox.ts'
import { askOfRequest } from './asks.ts'
import { endOf } from './changes.ts'

export const OUTPUT_LENGTH = 3000
/** These are about the user's own files, or are told in another way. */
const UNTOLD = ['soul_changed', 'compacted', 'flow_started', 'artifact_created', 'steered']

/** A reply, or Tenuto's own entry in a transcript. */
export interface TranscriptEntry {
  id: string
  task_id: string | null
  agent: string | null
  state: TaskState | null
  error: TaskError | null
  parts: Part[]
  changed_files: number
}

/** A file is read only if the conversation has not had it. */
export type Shown = Item | { key: string; attachmentId: string } | { key: string; artifactId: string }

/**
 * What a conversation shows of a message, in order. Text runs on until a request or a file, so that a reply is few
 * messages. Asked again as the message grows, it gives the same keys.
 */
export function itemsOf(entry: TranscriptEntry, { showsSteps }: { showsSteps: boolean }): Shown[] {
  const { id, parts, state } = entry
  const agent = entry.agent ?? 'Tenuto'
  const isRunning = state === 'running'
  const items: Shown[] = []
  let blocks: string[] = []
  let texts = 0
  const endText = (isStreaming: boolean): void => {
    const text = blocks.filter((block) => block.trim()).join('\n\n')
    if (text) items.push({ key: `${REPLY}${id} ${texts}`, text, isStreaming })
    blocks = []
    texts++
  }
  for (const [at, part] of parts.entries()) {
    const artifactId = part.type === 'notice' && part.refs?.artifact_id
    if (part.type === 'permission' || part.type === 'attachment' || artifactId) endText(false)
    if (part.type === 'permission' && !part.resolution) items.push(askOfRequest(part, agent))
    else if (part.type === 'attachment') items.push({ key: `file ${id} ${at}`, attachmentId: part.id })
    else if (artifactId) items.push({ key: `file ${id} ${at}`, artifactId })
    else blocks.push(wordsOf(part, agent))
  }
  if (!isRunning) blocks.push(endingOf(entry))
  endText(isRunning)
  const steps = showsSteps && agent !== SHELL ? stepsOf(entry, agent) : []
  return [...steps, ...items]
}

export function settledRequests({ parts }: TranscriptEntry): RequestPart[] {
  return parts.filter((part): part is RequestPart => part.type === 'permission' && part.resolution !== null)
}

function wordsOf(part: Part, agent: string): string {
  if (part.type === 'text') return part.text.trim()
  if (part.type === 'notice') return noticeWords(part)
  const isCommand = part.type === 'tool' && agent === SHELL
  return isCommand
    ? endOf(part.output ?? '', OUTPUT_LENGTH) || (part.status === 'completed' ? 'It printed nothing.' : '')
    : ''
}

function noticeWords(notice: Notice & { type: 'notice' }): string {
  if (UNTOLD.includes(notice.code)) return ''
  if (notice.code === PLAN_READY) return '[The plan is ready. /approve carries it out, and /plan COMMENT revises it.]'
  return `[${notice.text}${isLimitNotice(notice) ? ' /continue goes on.' : ''}]`
}

function endingOf({ state, error, parts, agent }: TranscriptEntry): string {
  if (state === 'cancelled') return '[Stopped.]'
  if (state === 'failed') return `[It failed: ${error?.message ?? 'see the web app.'} /retry sends it again.]`
  if (state === 'interrupted') return '[Tenuto stopped during this turn. /continue goes on from there.]'
  const isSilent = parts.every((part) => part.type !== 'attachment' && !wordsOf(part, agent ?? ''))
  return state === 'completed' && isSilent ? '[Done.]' : ''
}

/** One line that shows a long turn to be alive. */
function stepsOf({ id, parts, state }: TranscriptEntry, agent: string): Item[] {
  const calls = parts.filter((part) => part.type === 'tool')
  const last = calls.at(-1)
  if (!last) return []
  const isStreaming = state === 'running'
  const text = isStreaming
    ? `[${agent}, step ${calls.length}: ${excerpt(last.title, 80)}]`
    : `[${agent} took ${count(calls.length, 'step')}.]`
  return [{ key: `steps ${id}`, text, isStreaming }]
}
