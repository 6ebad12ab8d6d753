import { randomInt } from 'node:crypto'
import { setTimeout as sleep } from 'node:timers/promises'
import type { Link } from '../../adapter.ts'
import { ChannelError, failureOf } from '../../errors.ts'
import { jsonOf, request, rootOf } from '../../transport/http.ts'

/** WeChat wants the version of its own client whose protocol is spoken, and the real client's name after that. */
const BASE_INFO = { channel_version: '3.0.1/tenuto', bot_agent: 'Tenuto/1' }
const APP = { 'iLink-App-Id': 'bot', 'iLink-App-ClientVersion': String(0x03_00_01) }
const SIGNED_OUT = -14
const NO_CONTEXT = -2
const POLL_PAUSE_MS = 1000

export interface Account {
  root: string
  token: string
}

interface Scan {
  status?: string
  bot_token?: string
  baseurl?: string
  redirect_host?: string
}

export function call<Body>({ root, token }: Account, path: string, body: object, signal?: AbortSignal): Promise<Body> {
  const headers = { ...postHeaders(), authorization: `Bearer ${token}` }
  const sent = { headers, body: { ...body, base_info: BASE_INFO }, signal }
  return request('WeChat', `${root}/ilink/bot/${path}`, sent).then(read<Body>)
}

/** Shows one QR code after another, until somebody scans one and confirms. */
export async function signIn(root: string, link: Link): Promise<Account> {
  for (;;) {
    const asking = { headers: postHeaders(), body: { local_token_list: [] }, signal: link.signal }
    const response = await request('WeChat', `${root}/ilink/bot/get_bot_qrcode?bot_type=3`, asking)
    const { qrcode, qrcode_img_content } = await read<{ qrcode: string; qrcode_img_content: string }>(response)
    link.needsSignIn(qrcode_img_content)
    const account = await awaitScan(root, qrcode, link.signal)
    if (account) return account
  }
}

/** Null once the code has expired. */
async function awaitScan(firstRoot: string, qrcode: string, signal: AbortSignal): Promise<Account | null> {
  for (let root = firstRoot; ; ) {
    const url = `${root}/ilink/bot/get_qrcode_status?qrcode=${encodeURIComponent(qrcode)}`
    const scan = await request('WeChat', url, { headers: APP, signal }).then(read<Scan>)
    const { status = 'wait', bot_token: token } = scan
    if (status === 'confirmed' && token) return { root: rootOf(scan.baseurl || undefined, root), token }
    if (status.includes('need_verifycode'))
      throw new ChannelError(
        'unavailable',
        'WeChat asks for a PIN, which Tenuto cannot take. Sign in with its own client, and set token_env.',
      )
    if (scan.redirect_host) root = `https://${scan.redirect_host}`
    await sleep(POLL_PAUSE_MS, null, { signal })
    if (!['wait', 'scaned', 'scaned_but_redirect'].includes(status)) return null
  }
}

function postHeaders(): Record<string, string> {
  return { ...APP, AuthorizationType: 'ilink_bot_token', 'X-WECHAT-UIN': btoa(String(randomInt(2 ** 32))) }
}

async function read<Body>(response: Response): Promise<Body> {
  const answer = await jsonOf<{ ret: number; errcode: number; errmsg: string }>('WeChat', response)
  const codes = [answer.ret, answer.errcode].filter(Boolean)
  if (codes.includes(SIGNED_OUT))
    throw new ChannelError('unauthorized', 'WeChat has signed the bot out. Sign in again, or set a new token.')
  if (codes.includes(NO_CONTEXT))
    throw new ChannelError('needs_message', 'WeChat takes no more from the bot until the person writes again.')
  if (!response.ok) throw new ChannelError(failureOf(response.status), `WeChat answered with ${response.status}.`)
  // Its other codes are not documented, but -1 is its usual word for being busy.
  if (codes.length > 0)
    throw new ChannelError(
      codes.includes(-1) ? 'unavailable' : 'refused',
      `WeChat says: ${answer.errmsg ?? ''} (${codes[0]})`,
    )
  return answer as Body
}
