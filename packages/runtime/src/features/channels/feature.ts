import { channelRoutes } from '@tenuto/contracts'
import type { PreambleSource } from '../../engine/preamble.ts'
import type { Feature } from '../feature.ts'
import { memoryFeature } from '../memory/feature.ts'
import { notificationsFeature } from '../notifications/feature.ts'
import { schedulesFeature } from '../schedules/feature.ts'
import { Bots } from './bots/bots.ts'
import { Secrets } from './bots/secrets.ts'
import DIRECT from './direct.md?raw'
import GROUP from './group.md?raw'
import { Inbox } from './incoming/inbox.ts'
import { Intake } from './incoming/intake.ts'
import { News } from './outgoing/news.ts'
import { Outbox } from './outgoing/outbox.ts'
import { Relay } from './outgoing/relay.ts'
import { channelHandlers } from './routes/handlers.ts'
import { Instructions } from './routes/instructions.ts'
import { endHomePairings } from './store/accounts.ts'

/**
 * Chats from chat apps. A bot's messages pass the intake into a conversation's inbox, and are handled as its sender's
 * user. What its chats say is relayed into its outbox, from which the bot sends.
 */
export const channelsFeature: Feature<void> = {
  create(kernel, register) {
    const secrets = new Secrets(kernel.config)
    const onStored = (conversationId: string): void => {
      inbox.wake(conversationId)
      // What waited for a message to reply to can go now.
      outbox.wake(conversationId)
    }
    const intake = new Intake({ ...kernel, onStored })
    const bots: Bots = new Bots({
      ...kernel,
      secrets,
      receive: (bot, incoming) => intake.receive(bot, incoming),
      onConnected: () => Promise.all([inbox.wakeAll(), outbox.wakeAll()]),
    })
    const outbox: Outbox = new Outbox({ ...kernel, bots, secrets }, register)
    const deps = { ...kernel, bots, outbox }
    const inbox: Inbox = new Inbox(deps, register)
    new Relay(deps, register).listen()
    register.reconciler(bots)
    register.lifecycle({ stop: () => bots.stop() })

    const news = new News(deps)
    news.listen(register)
    register.use(notificationsFeature).keepWhile(() => bots.areConfigured)
    register.use(schedulesFeature).commitWithFirings((schedule, firing) => news.adoptFiring(schedule, firing))

    const memory = register.use(memoryFeature)
    const instructions = new Instructions(memory.workspace)
    memory.engine.addLayer(instructions.layer())
    kernel.preamble.add(describeReaders)
    kernel.router.wrap('rotateToken', (_input, _call, rotate) => endHomePairings(kernel.sql).then(rotate))
    register.routes(channelRoutes, channelHandlers({ ...deps, instructions }))
  },
}

const describeReaders: PreambleSource = async ({ chat, isNewSession }) => {
  if (!isNewSession || !chat.conversation_id || chat.hidden) return null
  return { text: (chat.in_group ? GROUP : DIRECT).trim() }
}
