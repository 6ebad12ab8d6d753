import dns from 'node:dns/promises'
import http from 'node:http'
import https from 'node:https'
import net from 'node:net'
import { TextDecoder } from 'node:util'
import { awakeTimeout, sliceWhole } from '@tenuto/contracts'
import ipaddr from 'ipaddr.js'
import { z } from 'zod'
import { defineTool, type Tool } from './tool.ts'

const TIMEOUT_MS = 30_000
export const LARGEST_BODY = 2 * 2 ** 20
export const MOST_REDIRECTS = 5
const NOTE_ROOM = 100
const TEXTUAL = /^text\/|json|xml|javascript|yaml|^$/i

export function isPublicAddress(address: string): boolean {
  if (net.isIP(address) === 0) return false
  const parsed = ipaddr.parse(address)
  // The library also calls the IPv6 space that is not yet assigned unicast.
  return parsed.range() === 'unicast' && (parsed.kind() === 'ipv4' || parsed.match(ipaddr.parseCIDR('2000::/3')))
}

export function webFetchTool(mayReach: (address: string) => boolean = isPublicAddress): Tool {
  return defineTool({
    name: 'web_fetch',
    kind: 'fetch',
    description: 'Read a public web page as text. The user is asked each time.',
    input: z.object({
      url: z.url({ protocol: /^https?$/ }),
      offset: z.number().int().min(0).default(0).describe('In characters, to read on'),
    }),
    title: ({ url }) => `Fetch ${url}`,
    async run({ url, offset }, call): Promise<string> {
      await call.permit({ each_time: true })
      const signal = AbortSignal.any([call.turn.signal, awakeTimeout(TIMEOUT_MS)])
      const text = await fetchText(new URL(url), mayReach, signal)
      const page = sliceWhole(text, offset, call.room - NOTE_ROOM)
      const next = offset + page.length
      return next < text.length ? `${page}\n(The page goes on: fetch it with offset ${next}.)` : page
    },
  })
}

async function fetchText(first: URL, mayReach: (address: string) => boolean, signal: AbortSignal): Promise<string> {
  let url = first
  for (let redirects = 0; redirects <= MOST_REDIRECTS; redirects++) {
    const response = await get(url, mayReach, signal)
    const { statusCode = 0, headers } = response
    if (statusCode < 300) return textOf(response)
    response.destroy()
    if (statusCode >= 400 || !headers.location) throw new Error(`${url} answered ${statusCode}.`)
    url = new URL(headers.location, url)
    // The user allowed one host, and perhaps only over TLS.
    if (url.host !== first.host || ![first.protocol, 'https:'].includes(url.protocol))
      return `It redirects to ${url}. Fetch that if you need it.`
  }
  throw new Error(`${first} redirects more than ${MOST_REDIRECTS} times.`)
}

/** Connects to the very addresses that were checked, so a second answer from DNS cannot lead elsewhere. */
async function get(
  url: URL,
  mayReach: (address: string) => boolean,
  signal: AbortSignal,
): Promise<http.IncomingMessage> {
  const addresses = await dns.lookup(url.hostname.replace(/^\[|\]$/g, ''), { all: true })
  const [chosen] = addresses
  if (!chosen || !addresses.every(({ address }) => mayReach(address))) {
    throw new Error(`${url.hostname} is a private address. web_fetch reaches only public ones.`)
  }
  const lookup: net.LookupFunction = (_host, { all }, done) =>
    all ? done(null, addresses) : done(null, chosen.address, chosen.family)
  const options = { lookup, signal, agent: false, headers: { 'user-agent': 'tenuto', accept: 'text/*, */*;q=0.5' } }
  return new Promise((resolve, reject) => {
    const client = url.protocol === 'https:' ? https : http
    client.get(url, options, resolve).on('error', reject)
  })
}

async function textOf(response: http.IncomingMessage): Promise<string> {
  const type = response.headers['content-type'] ?? ''
  if (!TEXTUAL.test(type)) {
    response.destroy()
    throw new Error(`The page is ${type}, not text.`)
  }
  const chunks: Buffer[] = []
  let size = 0
  for await (const chunk of response) {
    chunks.push(chunk)
    size += chunk.length
    if (size > LARGEST_BODY) break
  }
  const charset = /charset="?([\w-]+)/i.exec(type)?.[1] ?? 'utf-8'
  const body = decoderFor(charset).decode(Buffer.concat(chunks))
  const note = size > LARGEST_BODY ? '\n(Only the first 2 MB were read.)' : ''
  if (!/html/i.test(type)) return body + note
  const { convert } = await import('html-to-text')
  const selectors = [{ selector: 'img', format: 'skip' }]
  return convert(body, { wordwrap: false, limits: { maxDepth: 200 }, selectors }) + note
}

/** Servers name character sets that do not exist. */
function decoderFor(charset: string): TextDecoder {
  try {
    return new TextDecoder(charset)
  } catch {
    return new TextDecoder()
  }
}
