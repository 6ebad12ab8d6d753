import { setTimeout as sleep } from 'node:timers/promises'
import type { Api } from '@tenuto/client'
import { type Chat, canSendBack, LANDING_WORDS, type Landing, type LandingEntry, TenutoError } from '@tenuto/contracts'
import type { Invocation } from '../action.ts'
import { connect } from '../connection/connect.ts'
import { everyItem } from '../connection/pages.ts'
import { findChat, titleOf } from '../lookup/chat.ts'
import { currentProject } from '../lookup/project.ts'
import { UsageError } from '../terminal/failure.ts'
import { color, note, print, report, success } from '../terminal/output.ts'
import { printable, printableLine } from '../terminal/printable.ts'
import { canAsk, cancelledByUser, chooseMany } from '../terminal/prompts.ts'
import { ago, count, indent, shortId } from '../terminal/words.ts'

const POLL_MS = 300
const LISTED = 10

interface LandOptions {
  commit?: boolean
  squash?: boolean
  yes?: boolean
  list?: boolean
  send?: boolean
}

export async function land(invocation: Invocation, typed: string[], options: LandOptions): Promise<void> {
  const { api } = await connect(invocation)
  if (options.list) return list(api, invocation)
  const chats =
    typed.length > 0 ? await Promise.all(typed.map((each) => findChat(api, each))) : await ask(api, invocation)
  if (options.send) return send(api, invocation, chats)
  const entries = await Promise.all(
    chats.map(async ({ id }) => ({ chat_id: id, revision: (await api.getChanges({ id })).revision })),
  )
  const commit = options.commit || options.squash ? { squash: options.squash } : undefined
  const project_id = chats[0]?.project_id ?? ''
  const { id } = await api.startLanding({ project_id, entries, commit, confirm_branch: options.yes })
  const landing = await follow(api, id, (entry) => invocation.json || print(describe(entry)))
  const landed = landing.entries.filter(({ status }) => status === 'landed').length
  if (landed < entries.length) process.exitCode = 1
  report(invocation, landing, () => {
    const hint = landed > 0 ? ' `tenuto undo` takes back one at a time.' : ''
    return `Landed ${landed} of ${count(entries.length, 'chat')}.${color.dim(hint)}`
  })
}

/** Tells of each entry as it ends. Ctrl-C cancels those that have not. */
async function follow(api: Api, id: string, onEnd: (entry: LandingEntry) => unknown): Promise<Landing> {
  let isInterrupted = false
  const interrupt = (): void => {
    isInterrupted = true
  }
  process.once('SIGINT', interrupt)
  const told = new Set<string>()
  try {
    for (;;) {
      const landing = await (isInterrupted ? api.cancelLanding : api.getLanding)({ id })
      for (const entry of landing.entries.filter(({ status, chat_id }) => status !== 'pending' && !told.has(chat_id))) {
        told.add(entry.chat_id)
        onEnd(entry)
      }
      if (landing.status !== 'running') return landing
      await sleep(POLL_MS)
    }
  } finally {
    process.off('SIGINT', interrupt)
  }
}

function describe(entry: LandingEntry): string {
  const name = `${shortId(entry.chat_id)}  ${printableLine(entry.title || 'Untitled')}`
  if (entry.status === 'landed') return success(`${name}: ${entry.is_undone ? 'landed, and undone' : 'landed'}`)
  const hint = `\`tenuto land --send ${shortId(entry.chat_id)}\` gives this to its agent.`
  const details = [printable(entry.output), canSendBack(entry) && color.dim(hint)].filter((line) => line !== false)
  return [`${color.red('✗')} ${name}: ${LANDING_WORDS[entry.status]}`, ...details.map((text) => indent(text))]
    .join('\n')
    .trimEnd()
}

async function ask(api: Api, invocation: Invocation): Promise<Chat[]> {
  if (!canAsk(invocation)) throw new UsageError('Name the chats to land, in order. `tenuto chats` lists them.')
  const { id: project_id } = await currentProject(api, invocation)
  const chats = await everyItem((page) => api.listChats({ project_id, ...page }))
  const staged = chats.filter(({ changed_files }) => changed_files > 0).reverse()
  if (staged.length === 0) throw new TenutoError('no_changes', 'No chat in this project has staged changes.')
  const options = staged.map((chat) => ({ value: chat, label: titleOf(chat), hint: count(chat.changed_files, 'file') }))
  const chosen = await chooseMany('Land which chats?', options)
  if (!chosen?.length) throw cancelledByUser()
  return chosen
}

async function list(api: Api, invocation: Invocation): Promise<void> {
  const { id: project_id } = await currentProject(api, invocation)
  const page = await api.listLandings({ project_id, limit: LISTED })
  const show = ({ status, created_at, entries }: Landing): string =>
    [`${ago(created_at)}, ${status}`, ...entries.map((entry) => indent(describe(entry)))].join('\n')
  report(invocation, page, ({ items }) => items.map(show).join('\n\n') || 'This project has had no landing.')
}

async function send(api: Api, invocation: Invocation, chats: Chat[]): Promise<void> {
  const items: { chat_id: string; task_id: string }[] = []
  for (const { id: chat_id, project_id } of chats) {
    const landings = await everyItem((page) => api.listLandings({ project_id, ...page }))
    const latest = landings.find(({ entries }) => entries.some((entry) => entry.chat_id === chat_id))
    if (!latest) throw new TenutoError('not_found', `The chat ${shortId(chat_id)} has been in no landing.`)
    items.push({ chat_id, ...(await api.sendLandingCause({ id: latest.id, chat_id })) })
    note(success(`Sent the cause to the agent of ${shortId(chat_id)}.`))
  }
  report(invocation, { items }, () => '')
}
