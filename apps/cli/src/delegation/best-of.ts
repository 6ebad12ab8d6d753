import { once } from 'node:events'
import { createInterface } from 'node:readline'
import { Readable } from 'node:stream'
import { setTimeout as sleep } from 'node:timers/promises'
import type { Api } from '@tenuto/client'
import {
  type Contest,
  type ContestEntry,
  hasCode,
  type NewContest,
  type Permissions,
  routeAddresses,
  TenutoError,
} from '@tenuto/contracts'
import type { Invocation } from '../action.ts'
import { deleteIfUnused, openChat } from '../chats/start.ts'
import { checksCell } from '../checks/results.ts'
import { streamDownload } from '../connection/api.ts'
import { connect } from '../connection/connect.ts'
import { byPrefix } from '../lookup/by-prefix.ts'
import { currentProject } from '../lookup/project.ts'
import { patchLine } from '../terminal/diff.ts'
import { UsageError } from '../terminal/failure.ts'
import { color, note, print, report, success } from '../terminal/output.ts'
import { printable, printableLine } from '../terminal/printable.ts'
import { canAsk, requireConsent, textFrom } from '../terminal/prompts.ts'
import { table } from '../terminal/table.ts'
import { count, dotted, elapsed, shortId, usageWords } from '../terminal/words.ts'
import { watchTurn } from '../turns/watch.ts'

const POLL_MS = 500

interface RunOptions {
  with: string[]
  chat?: string
  permissions?: Permissions
}

export async function run(invocation: Invocation, words: string[], options: RunOptions): Promise<void> {
  if (options.with.length < 2) throw new UsageError('Name two or more entrants, each with --with.')
  const text = await textFrom(words, 'a message for the agents')
  const connection = await connect(invocation)
  const { api } = connection
  const { chat, isNew } = await openChat(api, invocation, options)
  const request = { text, entrants: options.with.map(entrantOf), unattended: !canAsk(invocation) }
  let contest = await api.startContest({ id: chat.id, ...request }).catch(async (error: unknown) => {
    if (isNew) await deleteIfUnused(api, chat.id)
    throw error
  })
  note(
    color.dim(
      `Waiting for ${count(contest.entries.length, 'agent')}. They go on if you leave; \`tenuto best-of\` shows them.`,
    ),
  )
  while (contest.entries.some(({ checks }) => checks === null)) {
    const asking = contest.entries.find(({ needs_you }) => needs_you)
    if (asking) await watchTurn(connection, invocation, { chatId: asking.chat_id, taskId: asking.task_id })
    else await sleep(POLL_MS)
    contest = await api.getContest({ id: contest.id })
  }
  if (!contest.entries.some(({ state }) => state === 'completed')) process.exitCode = 1
  report(invocation, contest, comparison)
  if (!invocation.json) note(color.dim(`Next: ${dotted('tenuto best-of show --diff', 'tenuto best-of keep NUMBER')}`))
}

export async function show(
  invocation: Invocation,
  typed: string | undefined,
  options: { diff?: boolean },
): Promise<void> {
  const { api, endpoint } = await connect(invocation)
  const contest = await findContest(api, invocation, typed)
  report(invocation, contest, comparison)
  if (!options.diff || invocation.json) return
  for (const [at, entry] of contest.entries.entries()) {
    const patch = await streamDownload(endpoint(), routeAddresses.getPatch, {
      id: entry.chat_id,
      task_id: entry.diff_task_id ?? undefined,
    })
    print(`\n${color.bold(printableLine(`${at + 1}. ${nameOf(entry)}`))}`)
    for await (const line of createInterface({ input: Readable.from(patch), crlfDelay: Infinity })) {
      print(patchLine(printable(line)))
      if (process.stdout.writableNeedDrain) await once(process.stdout, 'drain')
    }
  }
}

export async function keep(
  invocation: Invocation,
  number: number,
  typed: string | undefined,
  options: { yes?: boolean },
): Promise<void> {
  const { api } = await connect(invocation)
  const { id, entries } = await findContest(api, invocation, typed)
  const entry = entries[number - 1]
  if (!entry) throw new UsageError(`Choose an entry from 1 to ${entries.length}.`)
  const next = ['diff', 'apply', 'chat'].map((verb) => `tenuto ${verb} ${shortId(entry.chat_id)}`)
  const kept = await api.keepEntry({ id, chat_id: entry.chat_id }).catch(async (error: unknown) => {
    if (!hasCode(error, 'chat_in_use')) throw error
    await requireConsent(invocation, options, error.message, error.code)
    return api.keepEntry({ id, chat_id: entry.chat_id, force: true })
  })
  report(invocation, kept, () => success(`Kept ${printableLine(nameOf(entry))}. Next: ${dotted(...next)}`))
}

/** A model's id may hold colons of its own. */
function entrantOf(typed: string): NewContest['entrants'][number] {
  const [agent = '', ...model] = typed.trim().split(':')
  return { agent, model: model.join(':') || undefined }
}

async function findContest(api: Api, invocation: Invocation, typed?: string): Promise<Contest> {
  const { items } = await api.listContests({ project_id: (await currentProject(api, invocation)).id, limit: 500 })
  const summary = typed === undefined ? items[0] : byPrefix(items, typed, 'contest', 'tenuto best-of')
  if (!summary) throw new TenutoError('not_found', 'This project has no contest. Start one with `tenuto best-of run`.')
  return api.getContest({ id: summary.id })
}

function comparison({ id, entries, kept_chat_id }: Contest): string {
  const rows = entries.map((entry, at) => {
    const { files, checks, state, started_at, ended_at } = entry
    const total = (key: 'additions' | 'deletions'): number => files.reduce((sum, file) => sum + file[key], 0)
    return [
      String(at + 1),
      nameOf(entry),
      entry.chat_id === kept_chat_id ? color.green('kept') : state,
      `${count(files.length, 'file')} +${total('additions')} -${total('deletions')}`,
      checks?.length
        ? `${checks.filter(({ exit_code }) => exit_code === 0).length}/${checks.length}`
        : checksCell(entry.checks_status) || '-',
      started_at ? elapsed(started_at, ended_at) : '-',
      dotted(...usageWords(entry.usage)) || '-',
    ]
  })
  const head = ['#', 'AGENT', 'STATE', 'CHANGES', 'CHECKS', 'TIME', 'COST']
  return `${color.dim(`Contest ${shortId(id)}`)}\n${table(rows, { head, elastic: 6 })}`
}

function nameOf({ agent, model }: ContestEntry): string {
  return model ? `${agent}:${model}` : agent
}
