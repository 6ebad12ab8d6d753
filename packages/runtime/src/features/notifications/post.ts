import { messageOf, type NotificationText, type WebhookConfig } from '@tenuto/contracts'

const TIMEOUT_MS = 10_000
const TRY_AGAIN = [408, 425, 429]

export interface Letter extends Omit<NotificationText, 'path'> {
  /** The same on every attempt, so that a receiver can drop a repeat. */
  id: string
  project_id: string | null
  url: string
  created_at: string
}

export interface PostFailure {
  error: string
  /** The least wait before another attempt; null if none would help. */
  waitMs: number | null
}

/** One attempt. Null if it was taken. The address is a secret, so no error quotes it, and no redirect is followed. */
export async function post(webhook: WebhookConfig, letter: Letter, stopped?: AbortSignal): Promise<PostFailure | null> {
  const { url, type, body } = shape(webhook, letter)
  const headers = new Headers({ 'content-type': type, 'idempotency-key': letter.id })
  for (const [name, value] of Object.entries(webhook.headers)) headers.set(name, value)
  const timeout = AbortSignal.timeout(TIMEOUT_MS)
  try {
    const signal = stopped ? AbortSignal.any([stopped, timeout]) : timeout
    const response = await fetch(url, { method: 'POST', headers, body, signal, redirect: 'manual' })
    await response.body?.cancel()
    if (response.ok) return null
    const mayPass = response.status >= 500 || TRY_AGAIN.includes(response.status)
    const asked = 1000 * (Number(response.headers.get('retry-after')) || 0)
    return { error: `It answered ${response.status} ${response.statusText}`.trim(), waitMs: mayPass ? asked : null }
  } catch (error) {
    const { code, message } = ((error as Error).cause ?? {}) as NodeJS.ErrnoException
    const why = timeout.aborted ? `no answer in ${TIMEOUT_MS / 1000} s` : (code ?? message ?? messageOf(error))
    return { error: `It could not be reached: ${why}`, waitMs: 0 }
  }
}

function shape({ url, format }: WebhookConfig, letter: Letter): { url: string | URL; type: string; body: string } {
  const { event, title, body } = letter
  if (format === 'json') return { url, type: 'application/json', body: JSON.stringify(letter) }
  if (format === 'slack') {
    const text = `<${letter.url}|${forSlack(title)}>\n${forSlack(body)}`
    return { url, type: 'application/json', body: JSON.stringify({ text, unfurl_links: false, unfurl_media: false }) }
  }
  // In the query, where a title may hold any character, as it may not in a header.
  const topic = new URL(url)
  const priority = event === 'finished' || event === 'message' ? 'default' : 'high'
  for (const [name, value] of Object.entries({ title, click: letter.url, priority }))
    topic.searchParams.set(name, value)
  return { url: topic, type: 'text/plain; charset=utf-8', body: body || title }
}

/** Keeps an agent's `<!channel>` from being a mention. */
function forSlack(text: string): string {
  return text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;')
}
