import { randomUUID } from 'node:crypto'
import type { Message } from 'irc-framework'
import type { Adapter, Destination, Limits, Link, Outgoing, Setup } from '../adapter.ts'
import { ChannelError } from '../errors.ts'
import { accountId, IrcSession } from './irc-session.ts'

/** Each costs the server a question, and a server drops a client that asks too many. */
export const MOST_WAITING = 50
export const MOST_FROM_ONE = 20
/** They would be colours, or a CTCP request. */
const CONTROLS = /(?!\t)\p{Cc}/gu

export default class Irc implements Adapter {
  readonly limits: Limits = {
    // A line has 512 bytes, of which the server takes the sender's and the receiver's names.
    text: 340,
    measure: (text) => Buffer.byteLength(text),
    oneLine: true,
    buttons: 0,
    fileBytes: 0,
    pace: { burst: 4, directMs: 2000, groupMs: 2000, overallMs: 500 },
  }
  readonly #session = new IrcSession()
  /** The nicks whose messages wait to be identified and stored. */
  readonly #waiting: string[] = []
  #hearing: Promise<unknown> = Promise.resolve()

  constructor(private readonly setup: Setup<'irc'>) {}

  async run(link: Link): Promise<void> {
    const { config, secret } = this.setup
    const { client, ended } = this.#session
    const password = config.token_env && secret(config.token_env)
    const stop = (): void => this.#session.close()
    client.on('nick in use', () => client.raw('NICK', `${config.nick.slice(0, 6)}${randomUUID().slice(0, 3)}`))
    client.on('registered', () => void this.#enter(link).catch(stop))
    client.on('privmsg', (message) => this.#queue(link, message))
    link.signal.addEventListener('abort', stop)
    client.connect({
      host: config.server,
      port: config.port ?? (config.tls ? 6697 : 6667),
      tls: config.tls,
      rejectUnauthorized: true,
      nick: config.nick,
      username: 'tenuto',
      gecos: 'Tenuto',
      version: null,
      auto_reconnect: false,
      // Without an account the library would also try the server's password on the nick's account.
      ...(config.account ? { account: { account: config.account, password } } : { password, account: {} }),
    })
    await ended.catch((error: unknown) => {
      link.signal.removeEventListener('abort', stop)
      if (!link.signal.aborted) throw error
    })
  }

  async send(to: Destination, { text }: Outgoing): Promise<string> {
    const target = to.isGroup ? to.id : String(to.reply?.context)
    if (!to.isGroup && (!to.reply || (await this.#session.identify(target)) !== to.id))
      throw new ChannelError('needs_message', `${target} has left, or is somebody else now.`)
    const refusal = await this.#session.command('PRIVMSG', target, text.replace(CONTROLS, '?'))
    if (refusal)
      throw new ChannelError('needs_message', `The IRC server did not pass a message to ${target}: ${refusal.reason}`)
    return ''
  }

  async #enter(link: Link): Promise<void> {
    for (const room of this.setup.config.join) await this.#session.command('JOIN', room)
    link.connected({ name: this.#session.client.user.nick })
  }

  /** IRC delivers a message once, so one that cannot be stored ends the connection, which its sender sees. */
  #queue(link: Link, message: Message): void {
    const { client } = this.#session
    const isGroup = client.network.isChannelName(message.target)
    const [, name = '', rest = ''] = /^@?([^\s:,]+)[:,]?\s*(.*)$/.exec(message.message) ?? []
    const isNamed = client.caseCompare(name, client.user.nick)
    const text = isNamed ? rest : message.message
    const isFlood =
      this.#waiting.length >= MOST_WAITING ||
      this.#waiting.filter((nick) => nick === message.nick).length >= MOST_FROM_ONE
    if (!message.nick || isFlood || (isGroup && !isNamed && !/^\s*\/pair\s/i.test(text))) return
    this.#waiting.push(message.nick)
    this.#hearing = this.#hearing
      .then(() => this.#hear(link, { ...message, message: text }, { isGroup, isAddressed: isNamed || !isGroup }))
      .catch(() => this.#session.close(new ChannelError('unavailable', 'A message from IRC could not be stored.')))
      .finally(() => this.#waiting.shift())
  }

  async #hear(
    link: Link,
    message: Message,
    { isGroup, isAddressed }: { isGroup: boolean; isAddressed: boolean },
  ): Promise<void> {
    const { client } = this.#session
    const { nick, account, target } = message
    const id = account ? accountId(client, account) : await this.#session.identify(nick, message)
    if (!id) return
    await link.receive({
      key: message.tags?.msgid ?? randomUUID(),
      place: isGroup ? { id: client.caseLower(target), isGroup, title: target } : { id, isGroup },
      sender: { id, name: nick },
      text: message.message,
      isAddressed,
      context: isGroup ? undefined : nick,
    })
  }
}
