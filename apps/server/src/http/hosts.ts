import type { Readable } from 'node:stream'
import {
  BriefRequest,
  BundleRequest,
  FetchRequest,
  HOST_PATHS,
  Hold,
  HookRequest,
  PreambleRequest,
  PushRequest,
  type Runtime,
} from '@tenuto/runtime'
import type { FastifyInstance, FastifyReply } from 'fastify'
import { createWebSocketStream } from 'ws'
import { z } from 'zod'

const PACK = 'application/x-git-pack'
/** An event may hold a whole prompt. */
export const BODY_LIMIT = 32 * 2 ** 20
/** Keeps a proxy from closing the link of a terminal that is quiet. */
const PING_MS = 30_000

/** What workers ask of the front, behind the token like the rest of `/api`. */
export async function serveHosts(root: FastifyInstance, runtime: Runtime): Promise<void> {
  const { workerFiles, workerPreambles, holders } = runtime
  await root.register(async (app) => {
    const post = <Body>(
      path: string,
      body: z.ZodType<Body>,
      answer: (body: Body, reply: FastifyReply) => unknown,
    ): void => {
      app.post(path, { bodyLimit: BODY_LIMIT, schema: { body } }, async (request, reply) =>
        answer(request.body as Body, reply),
      )
    }
    post(HOST_PATHS.brief, BriefRequest, (body) => workerFiles.brief(body))
    post(HOST_PATHS.preamble, PreambleRequest, (body, reply) => workerPreambles.gather(body, whenClosed(reply)))
    post(HOST_PATHS.bundle, BundleRequest, (body) => workerFiles.bundle(body))
    post(HOST_PATHS.hook, HookRequest, (body, reply) => workerFiles.fireHook(body, whenClosed(reply)))
    post(HOST_PATHS.fetch, FetchRequest, async (body, reply) => {
      const pack = await workerFiles.fetch(body)
      return reply.type(PACK).send(pack)
    })
    post(HOST_PATHS.collect, Hold, async (hold) => {
      await holders?.collect(hold)
      return {}
    })
    const schema = { querystring: z.object({ id: z.string() }) }
    app.get<{ Querystring: { id: string } }>(HOST_PATHS.link, { websocket: true, schema }, (socket, { query }) => {
      if (!holders) return socket.close()
      const pings = setInterval(() => socket.ping(), PING_MS)
      socket.once('close', () => clearInterval(pings))
      holders.links.accept(query.id, createWebSocketStream(socket))
    })

    app.addContentTypeParser(PACK, (_, stream, done) => done(null, stream))
    app.post(HOST_PATHS.push, { schema: { querystring: PushRequest } }, async ({ query, body }) => {
      await workerFiles.push(query as PushRequest, body as Readable)
      return {}
    })
  })
}

function whenClosed(reply: FastifyReply): AbortSignal {
  const closed = new AbortController()
  reply.raw.once('close', () => closed.abort())
  return closed.signal
}
