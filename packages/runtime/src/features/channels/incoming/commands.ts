import path from 'node:path'
import { type AgentInfo, hasCode, MANAGER, selectFiles, statusLabel, TenutoError } from '@tenuto/contracts'
import { mediaTypeOf } from '@tenuto/formats'
import { isManagerDefault } from '../../manager/default.ts'
import { describeChanges, describeChecks } from '../outgoing/changes.ts'
import { fileItem } from '../outgoing/files.ts'
import { answerLatest, askToApply } from './answers.ts'
import { chooseChat, chooseNotifications, chooseProject, unpair, whoAmI } from './binding.ts'
import type { Exchange } from './exchange.ts'
import { sendTyped } from './typed.ts'

const MOST_MODELS = 40

interface Command {
  /** As `argumentOf` reads it. */
  takes?: string
  description: string
  run(exchange: Exchange, rest: string): Promise<void>
}

/** The commands that a conversation adds to the daemon's own, or does in its own way. */
export const COMMANDS = new Map<string, Command>([
  ['new', { takes: '[message]', description: 'Begin another chat', run: beginChat }],
  ['abort', { description: 'Stop the turn, and withdraw what is queued', run: abort }],
  ['whoami', { description: 'Show your user and role, and the project and chat here', run: whoAmI }],
  ['agent', { takes: '[name]', description: 'List the agents, or switch', run: agent }],
  ['model', { takes: '[id]', description: "List the agent's models, or switch", run: model }],
  ['diff', { takes: '[files]', description: 'Show the staged changes and their checks', run: diff }],
  [
    'apply',
    { takes: '[files]', description: 'Merge the staged changes into the checkout, after asking', run: askToApply },
  ],
  ['file', { takes: '<path>', description: "Send one of the chat's files", run: sendFile }],
  ['answer', { takes: '<number and words>', description: 'Answer what waits, with a comment', run: answerLatest }],
  ['project', { takes: '[name]', description: 'Show or change the project', run: chooseProject }],
  ['chat', { takes: '[id]', description: 'List chats, or go on with one, in a direct message', run: chooseChat }],
  [
    'notify',
    {
      takes: '[on, off or events]',
      description: 'Show or choose the notifications that come here',
      run: chooseNotifications,
    },
  ],
  ['unpair', { description: 'End the pairing of your account', run: unpair }],
  ['help', { description: 'List the commands', run: help }],
  ['start', { description: 'The same', run: help }],
])

async function help(exchange: Exchange): Promise<void> {
  const own = [...COMMANDS].map(([name, command]) => ({ name, ...command }))
  const id = exchange.conversation.chat_id && (await exchange.currentChat())
  const daemons = id
    ? (await exchange.deps.router.call('listSlashCommands', { id, limit: 500 }, exchange.actor)).items
    : []
  const others = daemons.filter(({ name }) => !COMMANDS.has(name)).map(({ name }) => `/${name}`)
  await exchange.say(
    [
      'Write what you want done. !COMMAND runs a shell command.',
      ...own.map(({ name, takes, description }) => `/${name}${takes ? ` ${takes}` : ''}: ${description}`),
      others.length > 0 ? `Also: ${others.join(' ')}` : 'A chat has more commands, once it has begun.',
    ].join('\n'),
  )
}

/** The chat is made with its first message. The last one keeps its changes, and its running turn is still passed on. */
async function beginChat(exchange: Exchange, text: string): Promise<void> {
  const { sql, access } = exchange.deps
  await access.check(exchange.actor, 'write project', { id: await exchange.project() })
  // After a crash, the chat that already has this message is the new one.
  await sql`update channel_conversations as conversation set chat_id = null, attachment_ids = '{}'
    where id = ${exchange.conversation.id}
      and not exists (select from tasks where chat_id = conversation.chat_id and idempotency_key = ${exchange.key})`
  await exchange.reload()
  if (text || exchange.received.message.files?.length) await sendTyped(exchange, text.replace(/^\//, '//'))
  else await exchange.say('Your next message begins a new chat.')
}

/** It covers every chat and run that reports here, such as one that `/new` left running. */
async function abort(exchange: Exchange): Promise<void> {
  const { sql, router, access, outbox } = exchange.deps
  const { actor, conversation } = exchange
  await access.check(actor, 'write project', { id: await exchange.project() })
  const own = sql`select chat_id from channel_chats where conversation_id = ${conversation.id}`
  const busy = await sql<{ id: string; is_run: boolean }[]>`
    with own as (${own})
    select id, false as is_run from chats join own on id = chat_id
    where status in ('working', 'needs_you') or id = ${conversation.chat_id}
    union all select id, true from flow_runs join own using (chat_id) where status = 'running'`
  await outbox.cutShort(conversation.id)
  let hasStopped = false
  for (const { id, is_run } of busy) {
    const stopped = is_run
      ? await router.call('cancelRun', { id }, actor)
      : await router.call('stopChat', { id }, actor)
    hasStopped ||= !('task_ids' in stopped) || stopped.task_ids.length > 0 || stopped.ended_command
  }
  await exchange.say(hasStopped ? 'Stopping.' : 'Nothing is running.')
}

async function agent(exchange: Exchange, name: string): Promise<void> {
  if (name) return sendTyped(exchange, `/agent ${name}`)
  const agents = await listAgents(exchange)
  const lines = agents.filter(({ available }) => available).map((each) => `${each.name}: ${statusLabel(each)}`)
  const now = `The next message goes to ${(await nextAgent(exchange, agents)).shown}. /agent NAME switches.`
  await exchange.say([...lines, `${MANAGER}: chooses for each message`, now].join('\n'))
}

async function model(exchange: Exchange, id: string): Promise<void> {
  if (id) return sendTyped(exchange, `/model ${id}`)
  const { name, model } = await nextAgent(exchange, await listAgents(exchange))
  const project_id = await exchange.project()
  const { models, default_model } = await exchange.deps.router.call('getAgent', { name, project_id }, exchange.actor)
  const more = models.length > MOST_MODELS ? [`… and ${models.length - MOST_MODELS} more`] : []
  const now = `${name} uses ${model ?? default_model ?? 'its own default'}. /model ID switches.`
  await exchange.say([...models.slice(0, MOST_MODELS).map((each) => each.id), ...more, now].join('\n'))
}

async function listAgents(exchange: Exchange): Promise<AgentInfo[]> {
  const query = { project_id: await exchange.project(), limit: 500 }
  return (await exchange.deps.router.call('listAgents', query, exchange.actor)).items
}

async function nextAgent(
  exchange: Exchange,
  agents: AgentInfo[],
): Promise<{ name: string; shown: string; model: string | null }> {
  const { router } = exchange.deps
  const id = await exchange.currentChat()
  const chat = id ? await router.call('getChat', { id }, exchange.actor) : null
  const name = chat?.agent ?? agents.find(({ is_default }) => is_default)?.name
  if (!name) throw new TenutoError('agent_unavailable', 'No agent is installed. See `tenuto agents`.')
  const isManaged = chat ? chat.managed : isManagerDefault(exchange.deps, exchange.actor.id)
  return { name, shown: isManaged ? MANAGER : name, model: chat?.model ?? null }
}

async function diff(exchange: Exchange, typed: string): Promise<void> {
  const { actor, deps } = exchange
  const id = await exchange.requireChat()
  const { selection, files } = selectFiles(await deps.router.call('getChanges', { id }, actor), typed)
  const checks = await deps.router.call('getChecks', { id }, actor)
  const text = [describeChanges(files), describeChecks(checks, { withOutput: true })].filter(Boolean).join('\n')
  await exchange.show({ key: exchange.nextKey(), text })
  if (!exchange.received.bot.adapter?.sendFile) return
  const body = patchOf(exchange, id, selection.paths)
  await exchange.show(await fileItem(exchange.nextKey(), 'changes.patch', { body, mediaType: 'text/x-diff' }))
}

/** Of these files, or with none named of all. */
async function* patchOf({ actor, deps }: Exchange, id: string, paths?: string[]): AsyncGenerator<Uint8Array | string> {
  for (const path of paths ?? [undefined]) {
    const { body } = await deps.router.call('getPatch', { id, path }, actor)
    yield* typeof body === 'string' || body instanceof Uint8Array ? [body] : body
  }
}

/** A changed file can be of any kind. Any other must be text. */
async function sendFile(exchange: Exchange, typed: string): Promise<void> {
  const { actor, deps } = exchange
  const where = { id: await exchange.requireChat(), path: typed.replace(/^\.\//, '') }
  const body = await deps.router.call('getFileContent', { ...where, side: 'new' }, actor).then(
    (download) => download.body,
    async (error: unknown) => {
      if (!hasCode(error, 'not_found')) throw error
      return (await deps.router.call('getFile', where, actor)).text
    },
  )
  const item = await fileItem(exchange.nextKey(), path.basename(typed), { body, mediaType: 'application/octet-stream' })
  const file = item.file && { ...item.file, mediaType: await mediaTypeOf(item.file.data, item.file.mediaType) }
  await exchange.show({ ...item, file })
}
