import { randomUUID } from 'node:crypto'
import { within } from '@tenuto/contracts'
import { Client, type Person } from 'irc-framework'
import { ChannelError } from '../errors.ts'

const ANSWER_MS = 60_000
const NO_SASL = ['capability_missing', 'unsupported_mechanism']

type Refusal = { error: string; reason?: string }

/** One connection to a server. IRC does not say which command an answer is to, so they go one at a time. */
export class IrcSession {
  readonly client = new Client()
  /** Rejects when the connection ends, with the reason. */
  readonly ended: Promise<never>
  #failure: ChannelError | undefined
  #last: Promise<unknown> = Promise.resolve()
  #onEnd: ((error: unknown) => void) | undefined

  constructor() {
    const { client } = this
    const unauthorized = new ChannelError('unauthorized', 'The IRC server refuses the password.')
    const noSasl = new ChannelError('unauthorized', 'The IRC server takes no password by SASL. Take `account` out.')
    client.on('sasl failed', ({ reason }) => this.close(NO_SASL.includes(reason) ? noSasl : unauthorized))
    client.on('irc error', ({ error, reason = '' }) => {
      // Some servers give no numeric for a wrong password, and only say so as they hang up.
      if (error === 'password_mismatch' || (error === 'irc' && /password/i.test(reason))) this.close(unauthorized)
      else if (error === 'irc' || error === 'banned_from_network')
        this.#failure ??= new ChannelError('unavailable', `The IRC server says: ${reason}`)
    })
    this.ended = new Promise((_, reject) => {
      client.on('socket close', (error) => {
        this.#failure ??= new ChannelError(
          'unavailable',
          `The IRC connection ended. ${error ? error.message : ''}`.trim(),
        )
        reject(this.#failure)
        this.#onEnd?.(this.#failure)
      })
    })
  }

  close(failure = new ChannelError('unavailable', 'The IRC connection was closed.')): void {
    this.#failure ??= failure
    this.client.connection.end(null, true)
  }

  /** Resolves once the server has dealt with the command, to the error that it answered with, if any. */
  command(...words: string[]): Promise<Refusal | undefined> {
    const done = this.#last.then(() => this.#exchange(words))
    this.#last = done.catch(() => {})
    return done
  }

  /**
   * Who has a nick now. Anybody can take a nick, so this is their services account, or else this one connection of
   * theirs under this nick. Null if nobody has it, if it is not `seen`, or if the server says too little.
   */
  async identify(nick: string, seen?: Person): Promise<string | null> {
    const { client } = this
    const answers: (Person & { logon?: string })[] = []
    const collect = (person: Person): unknown => client.caseCompare(person.nick, nick) && answers.push(person)
    client.on('whois', collect)
    // With the nick twice, the person's own server answers, and only that one knows when they connected.
    await this.command('WHOIS', nick, nick).finally(() => client.off('whois', collect))
    const { ident, hostname, account, logon } = answers.at(-1) ?? {}
    if (seen && (seen.ident !== ident || seen.hostname !== hostname)) return null
    if (account) return accountId(client, account)
    return logon ? `connection ${client.caseLower(nick)}!${ident}@${hostname} ${logon}` : null
  }

  /** A server answers in order, so the answer to a ping shows that all before it is done. */
  async #exchange(words: string[]): Promise<Refusal | undefined> {
    if (this.#failure) throw this.#failure
    const { client } = this
    const token = randomUUID()
    let refusal: Refusal | undefined
    let onPong = (_: { message: string }): void => {}
    const onError = (error: Refusal): void => {
      refusal = error
    }
    const answered = new Promise<void>((resolve, reject) => {
      onPong = ({ message }) => message === token && resolve()
      this.#onEnd = reject
    })
    client.on('pong', onPong)
    client.on('irc error', onError)
    client.raw(...words)
    client.raw('PING', token)
    try {
      await within(ANSWER_MS, answered, () => this.close(new ChannelError('unavailable', 'The IRC server is silent.')))
      if (this.#failure) throw this.#failure
      return refusal
    } finally {
      client.off('pong', onPong)
      client.off('irc error', onError)
    }
  }
}

export function accountId(client: Client, account: string): string {
  return `account ${client.caseLower(account)}`
}
