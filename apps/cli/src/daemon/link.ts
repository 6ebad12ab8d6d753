import type { Endpoint } from '@tenuto/client'
import { messageOf } from '@tenuto/contracts'
import { warn } from '../terminal/output.ts'

/** The token travels in the fragment, which a browser sends to no server. */
export function signInLink({ url, token }: Endpoint, page = '/'): string {
  return `${url.replace(/\/+$/, '')}${page}#token=${encodeURIComponent(token)}`
}

/** Opens a link if a person is at a desktop. Callers print it too, for everyone else. */
export async function openOnDesktop(link: string): Promise<void> {
  const { DISPLAY, WAYLAND_DISPLAY, WSL_DISTRO_NAME, SSH_CONNECTION, CI } = process.env
  const hasDesktop = process.platform !== 'linux' || DISPLAY || WAYLAND_DISPLAY || WSL_DISTRO_NAME
  if (!hasDesktop || SSH_CONNECTION || CI) return
  const { default: open } = await import('open')
  await open(link).catch((error) => warn(`Could not open a browser (${messageOf(error)}). Open the link yourself.`))
}
