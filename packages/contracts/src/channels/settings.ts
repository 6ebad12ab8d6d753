import { z } from 'zod'
import { Duration } from '../text/duration.ts'
import { ServiceUrl } from '../text/url.ts'

const Variable = z
  .string()
  .regex(/^[A-Z_][A-Z\d_]*$/, 'expected the name of a variable in capitals, not the token itself')
const IrcWord = z.string().regex(/^[^\s,:][^\s,]*$/, 'expected one word')

/** The least time between two messages to one conversation, in place of the platform's own. */
const paced = { send_interval: Duration.optional() }
const bot = { ...paced, token_env: Variable, api_url: ServiceUrl.optional() }
/** Here `token_env` holds the app's secret. */
const app = { ...bot, app_id: z.string().min(1) }

export const ChannelConfig = z.discriminatedUnion('platform', [
  z.strictObject({ platform: z.literal('telegram'), ...bot }),
  z.strictObject({ platform: z.literal('slack'), ...bot, app_token_env: Variable }),
  z.strictObject({ platform: z.literal('discord'), ...bot }),
  z.strictObject({ platform: z.literal('feishu'), ...app }),
  z.strictObject({ platform: z.literal('qq'), ...app, auth_url: ServiceUrl.optional() }),
  z.strictObject({
    platform: z.literal('wechat'),
    ...bot,
    token_env: Variable.optional(),
    cdn_url: ServiceUrl.optional(),
  }),
  z.strictObject({
    platform: z.literal('irc'),
    ...paced,
    server: IrcWord,
    port: z.int().min(1).max(65_535).optional(),
    tls: z.boolean().default(true),
    nick: IrcWord.default('tenuto'),
    join: z.array(IrcWord.regex(/^[#&]/, 'expected a name that starts with #')).default([]),
    /** With it, the token is this account's password, for SASL. Without it, the token is the server's password. */
    account: IrcWord.optional(),
    token_env: Variable.optional(),
  }),
])
export type ChannelConfig = z.infer<typeof ChannelConfig>
export type Platform = ChannelConfig['platform']

/** The variables that hold a channel's secrets. */
export function secretVariables(channel: ChannelConfig): string[] {
  return [channel.token_env, channel.platform === 'slack' ? channel.app_token_env : undefined].flatMap(
    (name) => name ?? [],
  )
}
