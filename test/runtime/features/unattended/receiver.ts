import { once } from 'node:events'
import http from 'node:http'
import { afterAll } from 'vitest'
import { example } from '../../../support/docs.ts'
import { until } from '../../../support/wait.ts'

/** Takes the notifications of one file's tests: at the guide's webhook, at `/json` and at `/slack`. */
export async function startReceiver() {
  const posts = []
  const server = http.createServer(async (request, response) => {
    const body = Buffer.concat(await request.toArray()).toString()
    const url = new URL(request.url, address)
    const answer = url.pathname === '/json' ? receiver.status : 200
    posts.push({ url, body, headers: request.headers, answer })
    response.writeHead(answer).end()
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  afterAll(() => server.close())
  const address = `http://127.0.0.1:${server.address().port}`
  const receiver = {
    /** What `/json` answers. */
    status: 200,
    posts,
    config: `${example('schedules.md', '[webhooks').replace(/\w+:\/\/[^/"]+/g, address)}
[webhooks.plain]
url = "${address}/json"
[webhooks.team]
url = "${address}/slack"
format = "slack"
unattended_only = true
`,
    /** Waits for an accepted post that has all of these words. */
    posted: (path: string, ...words: string[]) =>
      until(`"${words}" at ${path}`, () =>
        posts.find(
          ({ url, body, answer }) =>
            url.pathname === path && words.every((each) => body.includes(each)) && answer === 200,
        ),
      ),
  }
  return receiver
}
