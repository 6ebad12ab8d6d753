import type { Setup } from '../../adapter.ts'
import { readWithin } from '../../download.ts'
import { ChannelError, failureOf } from '../../errors.ts'
import { AccessToken, type Call, jsonOf, request, rootOf } from '../../transport/http.ts'

const STALE_TOKEN = [99991661, 99991663, 99991664, 99991665]
const TOO_FAST = [99991400, 230020]
/** The id or the secret is wrong, as the tokens' and the socket's endpoints say it. */
const BAD_CREDENTIALS = [10003, 10005, 10012, 10013, 10014, 10015, 403, 514, 1000040344, 1000040345]

type Answer<Body> = Body & { code: number; msg: string }

/** Feishu's HTTP API. The SDK's own client would bring the code of its several thousand routes into the package. */
export class FeishuApi {
  readonly root: string
  readonly #token: AccessToken

  constructor({ config, secret, conceal }: Setup<'feishu'>) {
    this.root = rootOf(config.api_url, 'https://open.feishu.cn')
    const body = { app_id: config.app_id, app_secret: secret(config.token_env) }
    this.#token = new AccessToken(async () => {
      const url = `${this.root}/open-apis/auth/v3/tenant_access_token/internal`
      const bought = await this.signIn<{ tenant_access_token: string; expire: number }>(url, { body })
      return { token: bought.tenant_access_token, seconds: bought.expire }
    }, conceal)
  }

  /** A call that carries the app's secret. Its failure says nothing against a message, so it is never `refused`. */
  async signIn<Body>(url: string, call: Call): Promise<Body> {
    const response = await request('Feishu', url, call)
    const answer = await jsonOf<Answer<Body>>('Feishu', response)
    if (answer.code === 0) return answer as Body
    const said = `${answer.msg ?? ''} (${answer.code ?? response.status})`
    if (!BAD_CREDENTIALS.includes(answer.code ?? 0)) throw new ChannelError('unavailable', `Feishu says: ${said}`)
    throw new ChannelError('unauthorized', `Feishu refuses the app's id or secret: ${said}`)
  }

  async call<Body>(path: string, call: Call = {}): Promise<Body> {
    return this.#read(await this.#request(path, call))
  }

  async download(path: string, maxBytes: number): Promise<Uint8Array> {
    const response = await this.#request(path, {})
    return response.ok && response.body ? readWithin(response.body, maxBytes) : this.#read(response)
  }

  async #request(path: string, call: Call): Promise<Response> {
    const headers = { authorization: `Bearer ${await this.#token.get()}` }
    return request('Feishu', `${this.root}/open-apis/${path}`, { ...call, headers })
  }

  async #read<Body>(response: Response): Promise<Body> {
    const answer = await jsonOf<Answer<Body>>('Feishu', response)
    const { code = response.status, msg = '' } = answer
    if (code === 0) return answer as Body
    const message = `Feishu says: ${msg} (${code})`
    if (TOO_FAST.includes(code)) {
      const seconds = Number(response.headers.get('x-ogw-ratelimit-reset')) || 1
      throw new ChannelError('rate_limited', message, seconds * 1000)
    }
    if (!STALE_TOKEN.includes(code)) throw new ChannelError(failureOf(response.ok ? 400 : response.status), message)
    this.#token.forget()
    throw new ChannelError('unavailable', message)
  }
}
