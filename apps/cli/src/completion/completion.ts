import { awakeTimeout, TenutoError } from '@tenuto/contracts'
import type { Command } from 'commander'
import { homeFrom, type Invocation } from '../action.ts'
import { createApi } from '../connection/api.ts'
import { findDaemon, namedEndpoint } from '../connection/locate.ts'
import { print } from '../terminal/output.ts'
import { printableLine } from '../terminal/printable.ts'
import { shortId } from '../terminal/words.ts'
import BASH from './bash.sh?raw'
import FISH from './fish.fish?raw'
import { type Choice, positionAfter, type Subject } from './position.ts'
import ZSH from './zsh.zsh?raw'

const SCRIPTS: Record<string, string> = { bash: BASH, zsh: ZSH, fish: FISH }
const PATIENCE_MS = 3000
const LATEST_CHATS = 30
/** Bash puts a choice on the line as it is, and an agent or a flow can be named by a repo. */
const NEEDS_NO_QUOTES = /^[\p{L}\p{N}_.-]+$/u

export async function printScript(_: Invocation, shell: string): Promise<void> {
  print(SCRIPTS[shell]?.trimEnd())
}

/** For the scripts: a line for each choice, with a tab before its description. The last of `words` is being typed. */
export async function printChoices(invocation: Invocation, words: string[], _: object, self: Command): Promise<void> {
  const current = words.at(-1) ?? ''
  const { choices, subject, home } = positionAfter(self.parent as Command, words.slice(0, -1), current)
  const names = subject ? await namesOf(subject, home ? homeFrom(home) : invocation.home).catch(noneIfUnreachable) : []
  for (const [word, description] of [...choices, ...names]) {
    if (word.startsWith(current) && NEEDS_NO_QUOTES.test(word)) print(`${word}\t${printableLine(description)}`)
  }
}

/** A Tab starts no daemon and adds no project. */
async function namesOf(subject: Subject, home: string): Promise<Choice[]> {
  const endpoint = namedEndpoint(home) ?? (await findDaemon(home, PATIENCE_MS))?.endpoint
  if (!endpoint) return []
  const [api, options] = [createApi(endpoint), { signal: awakeTimeout(PATIENCE_MS) }]
  const around = (await api.listProjects({ limit: 500 }, options)).items.filter(({ path }) =>
    `${process.cwd()}/`.startsWith(`${path}/`),
  )
  const project_id = around.sort((a, b) => b.path.length - a.path.length)[0]?.id
  if (subject === 'chat') {
    const { items } = await api.listChats({ project_id, limit: LATEST_CHATS }, options)
    return items.map(({ id, title }) => [shortId(id), title])
  }
  if (subject === 'flow') {
    const { items } = await api.listFlows({ project_id, limit: 500 }, options)
    return items.map(({ name, description }) => [name, description])
  }
  const { items } = await api.listAgents({ project_id, limit: 500 }, options)
  return items.map(({ name, status }) => [name, status])
}

function noneIfUnreachable(error: unknown): Choice[] {
  if (error instanceof TenutoError || (error as Error).name === 'TimeoutError') return []
  throw error
}
