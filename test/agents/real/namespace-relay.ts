import { once } from 'node:events'
import http from 'node:http'
import type { AddressInfo } from 'node:net'
import { createInterface } from 'node:readline'

/** codex calls an MCP tool by a namespace and a name, and aimock has no namespaces. This splits the name on the way. */
export async function startNamespaceRelay(target: string) {
  const server = http.createServer((request, response) => {
    const onward = http.request(
      target + request.url,
      { method: request.method, headers: request.headers },
      (answer) => {
        response.writeHead(answer.statusCode ?? 500, { 'content-type': answer.headers['content-type'] ?? '' })
        createInterface({ input: answer })
          .on('line', (line) =>
            response.write(`${line.replace(/"name":"(mcp__[a-z]+)__/g, '"namespace":"$1","name":"')}\n`),
          )
          .on('error', () => response.destroy())
          .on('close', () => response.end())
      },
    )
    request.pipe(onward).on('error', () => response.destroy())
    response.on('close', () => onward.destroy())
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`
  return { url, close: () => server.close().closeAllConnections() }
}
