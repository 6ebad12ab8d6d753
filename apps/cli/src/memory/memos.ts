import type { Memo, MemoLine } from '@tenuto/contracts'
import type { Invocation } from '../action.ts'
import { color, report, success } from '../terminal/output.ts'
import { textFrom } from '../terminal/prompts.ts'
import { ago, indent, shortId } from '../terminal/words.ts'
import { byPrefix, inProject } from './find.ts'

export async function show(invocation: Invocation, agent: string | undefined): Promise<void> {
  const { api, project_id } = await inProject(invocation)
  const memos = await api.listMemos({ project_id })
  const items = memos.items.filter((memo) => agent === undefined || memo.agent === agent.toLowerCase())
  report(
    invocation,
    { ...memos, items },
    () => items.map(memoLines).join('\n\n') || `${agent ?? 'No agent'} has ${agent ? 'no' : 'a'} memo here yet.`,
  )
}

function memoLines({ agent, last_seen, lines }: Memo): string {
  const seen = last_seen ? `last seen ${ago(last_seen.at)}, in chat ${shortId(last_seen.chat_id)}` : 'not seen here yet'
  const line = ({ id, kind, user_id, text }: MemoLine): string => {
    const label = { instructions: 'Your instructions', loop: 'Open', user: `On ${user_id}` }[kind]
    return indent(`${color.dim(shortId(id))}  ${label}: ${text}`)
  }
  return [`${color.bold(agent)}  ${color.dim(seen)}`, ...lines.map(line)].join('\n')
}

export function instruct(invocation: Invocation, agent: string, words: string[]): Promise<void> {
  return write(invocation, agent, 'instructions', words)
}

export function add(
  invocation: Invocation,
  agent: string,
  words: string[],
  options: { aboutMe?: boolean },
): Promise<void> {
  return write(invocation, agent, options.aboutMe ? 'user' : 'loop', words)
}

async function write(invocation: Invocation, agent: string, kind: MemoLine['kind'], words: string[]): Promise<void> {
  const { api, project_id } = await inProject(invocation)
  const line = await api.addMemoLine({ project_id, agent, kind, text: await textFrom(words, 'the text') })
  report(invocation, line, ({ id }) => success(`Noted for ${line.agent}, as ${shortId(id)}.`))
}

export async function remove(invocation: Invocation, typed: string): Promise<void> {
  const { api, project_id } = await inProject(invocation)
  const lines = (await api.listMemos({ project_id })).items.flatMap((memo) => memo.lines)
  const { id } = byPrefix(lines, typed, 'line', 'tenuto memory memo')
  report(invocation, await api.removeMemoLine({ id }), () => success('Removed.'))
}
