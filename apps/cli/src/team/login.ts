import fs from 'node:fs/promises'
import path from 'node:path'
import { text } from 'node:stream/consumers'
import { invitationInLink } from '@tenuto/contracts'
import type { Invocation } from '../action.ts'
import { createApi } from '../connection/api.ts'
import { connect } from '../connection/connect.ts'
import { LOGIN_FILE, readHomeFile } from '../connection/locate.ts'
import { UsageError } from '../terminal/failure.ts'
import { report, success, warn } from '../terminal/output.ts'
import { askSecret, askText, canAsk, cancelledByUser } from '../terminal/prompts.ts'
import { fields } from '../terminal/table.ts'
import { projectNames } from './find.ts'

export async function login(invocation: Invocation, link: string, { name }: { name?: string }): Promise<void> {
  if (!/^https?:\/\//i.test(link) || !URL.canParse(link))
    throw new UsageError("Give an address such as https://tenuto.example.com, or an invitation's link.")
  const { origin: url, hash } = new URL(link)
  // First, so that an invitation is not used up for a token that cannot be kept.
  await fs.mkdir(invocation.home, { recursive: true, mode: 0o700 })
  const code = invitationInLink(link)
  const token = code
    ? await accept(invocation, url, code, name)
    : (new URLSearchParams(hash.slice(1)).get('token') ?? (await askToken(invocation)))
  const me = await createApi({ url, token }).getMe()
  await fs.writeFile(path.join(invocation.home, LOGIN_FILE), JSON.stringify({ url, token }), { mode: 0o600 })
  report(invocation, { url, ...me }, (shown) =>
    success(`You are ${shown.name} (${shown.role}) at ${url}. \`tenuto open\` signs your browser in.`),
  )
  if (process.env.TENUTO_URL?.trim()) warn('TENUTO_URL is set, and goes before this. Unset it.')
}

async function accept(invocation: Invocation, url: string, code: string, given?: string): Promise<string> {
  const invited = createApi({ url, token: code })
  const known = (await invited.getInvitation()).name ?? given
  if (!known && !canAsk(invocation)) throw new UsageError('Give your name with --name.')
  const name = known ?? (await askText('Your name'))
  if (name === null) throw cancelledByUser()
  return (await invited.acceptInvitation({ name })).token
}

/** Never an argument, which other users of the machine can see. */
async function askToken(invocation: Invocation): Promise<string> {
  const given = canAsk(invocation)
    ? await askSecret('Your token')
    : process.stdin.isTTY
      ? ''
      : await text(process.stdin)
  if (given === null) throw cancelledByUser()
  if (!/^[\w.~+-]+$/.test(given.trim())) throw new UsageError('That is no token. Type yours, or pipe it in.')
  return given.trim()
}

export async function logout(invocation: Invocation): Promise<void> {
  const was_logged_in = readHomeFile(invocation.home, LOGIN_FILE) !== ''
  await fs.rm(path.join(invocation.home, LOGIN_FILE), { force: true })
  report(invocation, { was_logged_in }, () =>
    was_logged_in ? success('Logged out. The token stays valid until it is revoked.') : 'You were not logged in.',
  )
}

export async function whoami(invocation: Invocation): Promise<void> {
  const { api, endpoint } = await connect(invocation)
  const [me, names] = [await api.getMe(), await projectNames(api)]
  report(invocation, { url: endpoint().url, ...me }, (shown) =>
    fields({ Name: shown.name, Role: shown.role, Projects: names(me), At: shown.url }),
  )
}
