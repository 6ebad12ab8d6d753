import { NotificationEvent, shortId, TenutoError } from '@tenuto/contracts'
import type { Exchange } from './exchange.ts'

const MOST_CHATS = 10

/** A direct message takes the project of the code. A group that has a project keeps it. */
export async function welcome(exchange: Exchange): Promise<void> {
  const { actor, conversation, received, deps } = exchange
  const projectId = received.account.project_id
  const paired = `You are paired as ${actor.name} (${actor.role}).`
  const keepsProject = conversation.is_group && (conversation.project_id || !deps.access.allows(actor, 'write project'))
  if (!projectId || keepsProject) return exchange.say(paired)
  await exchange.bindTo(projectId)
  const readers = conversation.is_group ? ' Everybody here can read my replies.' : ''
  await exchange.say(
    `${paired} We work on ${await exchange.projectName(projectId)}.${readers} Write what you want done, or /help.`,
  )
}

export async function whoAmI(exchange: Exchange): Promise<void> {
  const { actor, conversation, deps } = exchange
  const { project_id, chat_id } = conversation
  const isMember = project_id !== null && deps.access.sees(actor, project_id)
  const chat = isMember && chat_id ? await deps.router.call('getChat', { id: chat_id }, actor) : null
  await exchange.say(
    [
      `You are ${actor.name} (${actor.role}).`,
      isMember && `Project: ${await exchange.projectName(project_id)}`,
      chat && `Chat: ${shortId(chat.id)}, ${chat.status.replace('_', ' ')}${chat.agent ? `, with ${chat.agent}` : ''}`,
      `Conversation: ${shortId(conversation.id)}`,
    ]
      .filter(Boolean)
      .join('\n'),
  )
}

/** A group is not told which other projects a person has. */
export async function chooseProject(exchange: Exchange, typed: string): Promise<void> {
  const { actor, conversation, deps } = exchange
  const { items } = await deps.router.call('listProjects', { limit: 500 }, actor)
  const matches = items.filter(({ id, name, path }) =>
    [id, name.toLowerCase(), path.toLowerCase()].includes(typed.toLowerCase()),
  )
  const [project] = matches
  if (project && matches.length === 1) {
    await exchange.bindTo(project.id)
    return exchange.say(`We work on ${project.name} now.`)
  }
  if (matches.length > 1)
    throw new TenutoError('invalid_request', 'Several projects have that name. Give its whole path.')
  const current = items.find(({ id }) => id === conversation.project_id)
  const lines = [
    typed ? 'You have no project of that name.' : current && `We work on ${current.name}.`,
    !conversation.is_group && `Your projects: ${items.map(({ name }) => name).join(', ') || 'none'}.`,
    '/project NAME changes it.',
  ]
  await exchange.say(lines.filter(Boolean).join(' '))
}

/** A chat that began elsewhere may hold what is personal, so a group cannot take one. */
export async function chooseChat(exchange: Exchange, typed: string): Promise<void> {
  const { actor, deps } = exchange
  if (exchange.conversation.is_group)
    throw new TenutoError('forbidden', 'A group has only chats of its own. Use /chat in a direct message.')
  if (!typed) {
    const { items } = await deps.router.call(
      'listChats',
      { project_id: await exchange.project(), limit: MOST_CHATS },
      actor,
    )
    const lines = items.map(({ id, title }) => `${shortId(id)} ${title}`)
    return exchange.show({ key: exchange.nextKey(), text: [...lines, '/chat ID goes on with one.'].join('\n') })
  }
  const rows = await deps.sql<{ id: string; project_id: string; title: string; conversation_id: string | null }[]>`
    select id, project_id, title, conversation_id from chats
    where starts_with(id, ${typed.toLowerCase()}) and not hidden and archived_at is null limit 100`
  const [chat, other] = rows.filter(({ project_id }) => deps.access.sees(actor, project_id))
  if (!chat || other) throw new TenutoError('not_found', `No one chat's id starts with "${typed}". /chat lists them.`)
  if (chat.conversation_id && chat.conversation_id !== exchange.conversation.id)
    throw new TenutoError('invalid_state', 'That chat belongs to another conversation. Go on with it there.')
  await deps.access.check(actor, 'write chat', { id: chat.id })
  await exchange.bindTo(chat.project_id)
  await exchange.attach(chat.id)
  await exchange.show({ key: exchange.nextKey(), text: `We go on with "${chat.title}".` })
}

export async function chooseNotifications(exchange: Exchange, typed: string): Promise<void> {
  const words = typed
    .toLowerCase()
    .split(/[\s,]+/)
    .filter(Boolean)
  const all = NotificationEvent.options
  const wanted = { on: all, off: [] }[words.join()] ?? NotificationEvent.array().safeParse(words).data
  if (!Array.isArray(wanted)) throw new TenutoError('invalid_request', `Say on, off, or some of: ${all.join(', ')}.`)
  await exchange.project()
  const { notify } = typed
    ? await exchange.deps.router.call(
        'updateConversation',
        { id: exchange.conversation.id, notify: wanted },
        exchange.actor,
      )
    : exchange.conversation
  await exchange.say(
    notify.length > 0 ? `These notifications come here: ${notify.join(', ')}.` : 'No notifications come here.',
  )
}

export async function unpair(exchange: Exchange): Promise<void> {
  await exchange.deps.router.call('unpairChannelAccount', { id: exchange.received.account.id }, exchange.actor)
  await exchange.say('Your account is paired no longer.')
}
