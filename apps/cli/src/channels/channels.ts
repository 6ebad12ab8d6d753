import { CHANNEL_STATE_WORDS, type Channel } from '@tenuto/contracts'
import { renderUnicodeCompact } from 'uqr'
import type { Invocation } from '../action.ts'
import { connect } from '../connection/connect.ts'
import { everyItem } from '../connection/pages.ts'
import { byPrefix } from '../lookup/by-prefix.ts'
import { currentProject } from '../lookup/project.ts'
import { color, report, success, warn } from '../terminal/output.ts'
import { table } from '../terminal/table.ts'
import { ago, dotted, indent, shortId } from '../terminal/words.ts'

const NO_CHANNEL = 'No channel is set. Add one under [channels] in config.toml, or in the web app.'

export async function list(invocation: Invocation): Promise<void> {
  const { api } = await connect(invocation)
  const items = await everyItem(api.listChannels)
  report(invocation, { items, next_cursor: null }, (shown) => shown.items.map(describe).join('\n') || NO_CHANNEL)
}

export async function pair(invocation: Invocation): Promise<void> {
  const { api } = await connect(invocation)
  const project = await currentProject(api, invocation)
  if ((await api.listChannels()).items.length === 0) warn(NO_CHANNEL)
  report(invocation, await api.createPairing({ project_id: project.id }), ({ code, expires_at }) => {
    const until = new Date(expires_at).toLocaleTimeString([], { timeStyle: 'short' })
    return `Send this to the bot by ${until}. It works once, and whoever sends it acts as you:\n\n  /pair ${code}`
  })
}

export async function accounts(invocation: Invocation): Promise<void> {
  const { api } = await connect(invocation)
  const items = await everyItem(api.listChannelAccounts)
  report(invocation, { items, next_cursor: null }, (shown) => {
    const rows = shown.items.map((each) => [
      shortId(each.id),
      each.channel,
      each.name,
      each.user.name,
      ago(each.created_at),
    ])
    return rows.length > 0
      ? table(rows, { head: ['ID', 'CHANNEL', 'ACCOUNT', 'USER', 'PAIRED'] })
      : 'No account is paired. `tenuto channel pair` makes a code.'
  })
}

export async function unpair(invocation: Invocation, typed: string): Promise<void> {
  const { api } = await connect(invocation)
  const { id } = byPrefix(await everyItem(api.listChannelAccounts), typed, 'paired account', 'tenuto channel accounts')
  report(invocation, await api.unpairChannelAccount({ id }), () => success('That account is paired no longer.'))
}

function describe({ name, platform, state, bot, unsent, last_error, sign_in_url }: Channel): string {
  return [
    `${color.bold(name)}  ${dotted(platform, CHANNEL_STATE_WORDS[state], bot, unsent > 0 && `${unsent} to send`)}`,
    last_error && indent(`Last error, ${ago(last_error.at)}: ${last_error.message}`),
    sign_in_url && indent(`Scan this in the app:\n${renderUnicodeCompact(sign_in_url)}`),
  ]
    .filter(Boolean)
    .join('\n')
}
