import { once } from 'node:events'
import fs from 'node:fs/promises'
import net from 'node:net'
import os from 'node:os'
import path from 'node:path'

/** A little under what Linux and macOS allow a Unix socket's path. */
const PATH_LIMIT = 100
const LINK_ALLOWANCE = 20

/** Connects to a Unix socket at a path of any length: a long one through a short link that lives for a moment. */
export async function connectSocket(socketPath: string): Promise<net.Socket> {
  if (Buffer.byteLength(socketPath) <= PATH_LIMIT) return connect(socketPath)
  const base = Buffer.byteLength(os.tmpdir()) + LINK_ALLOWANCE <= PATH_LIMIT ? os.tmpdir() : '/tmp'
  const folder = await fs.mkdtemp(path.join(base, 'tenuto-'))
  try {
    const link = path.join(folder, 'db')
    await fs.symlink(socketPath, link)
    return await connect(link)
  } finally {
    await fs.rm(folder, { recursive: true, force: true })
  }
}

async function connect(socketPath: string): Promise<net.Socket> {
  const socket = net.connect(socketPath)
  await once(socket, 'connect')
  // The driver adds its listeners a moment later; until then an error must not end the process.
  return socket.on('error', () => socket.destroy())
}
