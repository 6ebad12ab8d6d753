/** The part of irc-framework that is used. It has no types of its own. */
declare module 'irc-framework' {
  export interface Person {
    nick: string
    ident?: string
    hostname?: string
    /** The services account that they are signed in to, where the server says. */
    account?: string
  }

  export interface Message extends Person {
    target: string
    message: string
    tags?: { msgid?: string }
  }

  interface Events {
    registered: { nick: string }
    privmsg: Message
    whois: Person & { logon?: string }
    pong: { message: string }
    'nick in use': { nick: string }
    'sasl failed': { reason: string }
    'irc error': { error: string; reason?: string }
    'socket close': Error | false | undefined
  }

  export class Client {
    user: { nick: string }
    network: { isChannelName(name: string): boolean }
    connection: { end(line: string | null, isForced: boolean): void }
    connect(options: Record<string, unknown>): void
    on<Name extends keyof Events>(name: Name, listener: (event: Events[Name]) => void): void
    off<Name extends keyof Events>(name: Name, listener: (event: Events[Name]) => void): void
    raw(...words: string[]): void
    caseLower(name: string): string
    caseCompare(one: string, other: string): boolean
  }
}
