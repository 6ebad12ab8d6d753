import { messageOf } from '@tenuto/contracts'
import type { Daemon } from '@tenuto/server/daemon'
import type { Invocation } from '../action.ts'
import { color, report, warn } from '../terminal/output.ts'
import { version } from '../version.ts'
import { openOnDesktop, signInLink } from './link.ts'

export async function announce(invocation: Invocation, daemon: Daemon, options: { open: boolean }): Promise<void> {
  const link = signInLink(daemon)
  // A log file or the journal is no place for the token.
  const shown = process.stdout.isTTY || options.open ? link : daemon.url
  report(invocation, { url: daemon.url, link: shown, pid: process.pid }, () => {
    const advice = shown === link ? '' : color.dim('  (`tenuto open` prints a link that signs in)')
    return `${color.bold(`Tenuto ${version}`)} is ready at ${color.cyan(shown)}${advice}`
  })
  if (options.open) await openOnDesktop(link)
  const { adviseOnFirstAgent } = await import('../agents/agents.ts')
  await daemon.agents().then(adviseOnFirstAgent, (error) => warn(`Could not list the agents: ${messageOf(error)}`))
}
