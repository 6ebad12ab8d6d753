import { TenutoError } from '@tenuto/contracts'
import type { Invocation } from '../action.ts'
import { adviseOnFirstAgent } from '../agents/agents.ts'
import { connect } from '../connection/connect.ts'
import { findChat } from '../lookup/chat.ts'
import { currentProjectIfAny } from '../lookup/project.ts'
import { color, report } from '../terminal/output.ts'
import { openOnDesktop, signInLink } from './link.ts'

const LOOPBACK = /^(localhost|127\.[\d.]+|\[::1\])$/

export async function open(
  invocation: Invocation,
  typed: string | undefined,
  options: { qr?: boolean; browser?: boolean },
): Promise<void> {
  const { api, endpoint } = await connect(invocation)
  const named = typed ?? invocation.chatId
  const project = named === undefined ? await currentProjectIfAny(api, invocation) : null
  const chat = named === undefined ? null : await findChat(api, named)
  const page = chat ? `/chats/${chat.id}` : project ? `/projects/${project.id}` : '/'
  const { url, token } = endpoint()
  if (options.qr)
    return showCode(invocation, signInLink({ url: (await api.getStatus()).public_url ?? url, token }, page))
  const link = signInLink({ url, token }, page)
  report(invocation, { link }, () => `Tenuto is at ${color.cyan(link)}`)
  if (invocation.json) return
  if (options.browser !== false) await openOnDesktop(link)
  adviseOnFirstAgent((await api.listAgents()).items)
}

async function showCode(invocation: Invocation, link: string): Promise<void> {
  if (LOOPBACK.test(new URL(link).hostname)) {
    const advice = 'Put Tailscale or a TLS proxy in front of it, and set public_url in config.toml.'
    throw new TenutoError('invalid_config', `A phone cannot reach Tenuto on loopback. ${advice}`)
  }
  const { renderUnicodeCompact } = await import('uqr')
  // White on black whatever the terminal's theme, since some cameras cannot read an inverted code.
  const rows = renderUnicodeCompact(link, { border: 2 })
    .split('\n')
    .map((row) => color.bgBlack(color.whiteBright(row)))
  const caution = color.dim('Whoever has this code has your token. `tenuto token rotate` ends that.')
  report(invocation, { link }, () => [...rows, color.cyan(link), caution].join('\n'))
}
