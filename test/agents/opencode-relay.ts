import { once } from 'node:events'
import fs from 'node:fs'
import net from 'node:net'
import path from 'node:path'
import { Transform } from 'node:stream'
import type { opencodeEntry } from '../support/opencode.ts'

/** Stands between Tenuto and a real opencode, so that a test can break or freeze their connections, or drop stops. */
export async function startRelay(entry: ReturnType<typeof opencodeEntry>) {
  const banner = path.join(entry.env.HOME, 'banner')
  const links = new Set<net.Socket>()
  let state: 'open' | 'broken' | 'frozen' | 'deaf' = 'open'
  const server = net.createServer((near) => {
    links.add(near.on('error', () => {}).on('close', () => links.delete(near)))
    if (state === 'broken') near.destroy()
    if (state === 'broken' || state === 'frozen') return
    const far = net.connect(Number(/:(\d+)/.exec(fs.readFileSync(banner, 'utf8'))?.[1]), '127.0.0.1')
    far.on('error', () => {}).on('close', () => near.destroy())
    near.on('close', () => far.destroy())
    const hearing = new Transform({
      transform: (chunk, _, next) => next(null, state === 'deaf' && chunk.includes('/abort') ? undefined : chunk),
    })
    near.setNoDelay().pipe(hearing).pipe(far.setNoDelay()).pipe(near)
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const url = `http://127.0.0.1:${(server.address() as net.AddressInfo).port}`
  const announce = `case $line in *listening*) echo "$line" > '${banner}'; echo 'opencode server listening on ${url}';; esac`
  const script = `'${entry.command}' "$@" | while read -r line; do ${announce}; done`
  return {
    entry: { ...entry, command: 'sh', args: ['-c', script, 'opencode'] },
    set(next: typeof state) {
      state = next
      for (const link of links) {
        if (next === 'broken') link.destroy()
        if (next === 'frozen') link.unpipe()
      }
    },
    close() {
      for (const link of links) link.destroy()
      server.close()
    },
  }
}
