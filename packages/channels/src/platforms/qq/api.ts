import type { Setup } from '../../adapter.ts'
import { ChannelError, type Failure, failureOf } from '../../errors.ts'
import { AccessToken, jsonOf, request, rootOf } from '../../transport/http.ts'

const BAD_CREDENTIALS = [10004, 100007, 100016]
const STALE_TOKEN = [11241, 11242, 11243, 11244]
const FAILURES: [Failure, number[]][] = [
  ['rate_limited', [22009, 40034100]],
  // The bot is muted or no friend, or may not write unasked.
  ['needs_message', [304064, 40034101, 40034102, 40034105, 40054002, 40054003, 40054004, 40054013]],
  ['refused', [304003, 304080, 850019, 850031, 40034006, 40034028, 40054007, 40054010]],
  ['unavailable', [304082, 304083, ...STALE_TOKEN]],
]

export class QqError extends ChannelError {
  constructor(
    readonly code: number,
    status: number,
    message: string,
  ) {
    const failure = FAILURES.find(([, codes]) => codes.includes(code))?.[0] ?? failureOf(status < 300 ? 400 : status)
    super(failure, `QQ says: ${message} (${code})`)
  }
}

export class QqApi {
  readonly token: AccessToken
  readonly #root: string

  constructor({ config, secret, conceal }: Setup<'qq'>) {
    this.#root = rootOf(config.api_url, 'https://api.sgroup.qq.com')
    const url = `${rootOf(config.auth_url, 'https://bots.qq.com')}/app/getAppAccessToken`
    const body = { appId: config.app_id, clientSecret: secret(config.token_env) }
    this.token = new AccessToken(() => buyToken(url, body), conceal)
  }

  async call<Body>(path: string, body?: object): Promise<Body> {
    const headers = { authorization: `QQBot ${await this.token.get()}` }
    const response = await request('QQ', `${this.#root}/${path}`, { headers, body })
    const answer = await jsonOf<{ code: number; message: string }>('QQ', response)
    if (response.ok && !answer.code) return answer as Body
    const { code = response.status, message = response.statusText } = answer
    if (response.status === 401 || STALE_TOKEN.includes(code)) this.token.forget()
    throw new QqError(code, response.status, message)
  }
}

async function buyToken(url: string, body: object): Promise<{ token: string; seconds: number }> {
  type Bought = { access_token: string; expires_in: string; code: number; message: string }
  const response = await request('QQ', url, { body })
  const { access_token, expires_in, code = response.status, message = '' } = await jsonOf<Bought>('QQ', response)
  if (access_token) return { token: access_token, seconds: Number(expires_in) }
  if (!BAD_CREDENTIALS.includes(code)) throw new ChannelError('unavailable', `QQ gives no token: ${message} (${code})`)
  throw new ChannelError('unauthorized', `QQ refuses the app's id or secret: ${message} (${code})`)
}
