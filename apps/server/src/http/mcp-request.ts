import { Server } from '@modelcontextprotocol/sdk/server/index.js'
import { StreamableHTTPServerTransport } from '@modelcontextprotocol/sdk/server/streamableHttp.js'
import {
  type CallToolRequest,
  CallToolRequestSchema,
  type CallToolResult,
  ListToolsRequestSchema,
  type Tool,
} from '@modelcontextprotocol/sdk/types.js'
import { AjvJsonSchemaValidator } from '@modelcontextprotocol/sdk/validation/ajv'
import { type Logger, TenutoError } from '@tenuto/contracts'
import { type AgentTool, type Caller, storable } from '@tenuto/runtime'
import type { FastifyReply, FastifyRequest } from 'fastify'
import { z } from 'zod'
import { refusalFor } from './refusals.ts'

/** Clients give up on a call that has been silent for a minute. */
const PROGRESS_MS = 15_000

/** The SDK would build one for each server, and so for each request. */
const jsonSchemaValidator = new AjvJsonSchemaValidator()
/** Every session lists the tools. */
const inputSchemas = new WeakMap<z.ZodType, Tool['inputSchema']>()

interface Offer {
  version: string
  logger: Logger
  caller: Caller
  tools: AgentTool[]
}

/** Answers one request with a server that lives for that request and offers only the caller's tools. */
export async function answerMcp(request: FastifyRequest, reply: FastifyReply, offer: Offer): Promise<void> {
  const server = new Server(
    { name: 'tenuto', version: offer.version },
    { capabilities: { tools: {} }, jsonSchemaValidator },
  )
  server.setRequestHandler(ListToolsRequestSchema, async () => ({
    tools: await Promise.all(offer.tools.map((tool) => describe(tool, offer.caller))),
  }))
  server.setRequestHandler(CallToolRequestSchema, async ({ params }, { signal, sendNotification }) => {
    const progressToken = params._meta?.progressToken
    const report = (): void => {
      if (progressToken === undefined) return
      const params = { progressToken, progress: Date.now() }
      sendNotification({ method: 'notifications/progress', params }).catch(() => clearInterval(reporting))
    }
    const reporting = setInterval(report, PROGRESS_MS)
    return call(offer, params, signal).finally(() => clearInterval(reporting))
  })
  const transport = new StreamableHTTPServerTransport({ sessionIdGenerator: undefined })
  reply.hijack()
  reply.raw.once('close', () => void server.close())
  await server.connect(transport)
  await transport.handleRequest(request.raw, reply.raw, request.body)
}

async function describe(tool: AgentTool, caller: Caller): Promise<Tool> {
  const { name, input, readOnly = false } = tool
  const description = [tool.description, await tool.detailsFor?.(caller)].filter(Boolean).join(' ')
  const inputSchema = inputSchemas.get(input) ?? (z.toJSONSchema(input, { io: 'input' }) as Tool['inputSchema'])
  inputSchemas.set(input, inputSchema)
  return { name, description, inputSchema, annotations: { readOnlyHint: readOnly } }
}

async function call(offer: Offer, params: CallToolRequest['params'], signal: AbortSignal): Promise<CallToolResult> {
  try {
    const tool = offer.tools.find(({ name }) => name === params.name)
    if (!tool) throw new TenutoError('not_found', `This session has no tool "${params.name}".`)
    const input = tool.input.safeParse(storable(params.arguments ?? {}))
    if (!input.success) throw new TenutoError('invalid_request', z.prettifyError(input.error))
    return { content: [{ type: 'text', text: await tool.run(input.data, offer.caller, signal) }] }
  } catch (error) {
    const { code, message } = refusalFor(error, offer.logger)
    return { isError: true, content: [{ type: 'text', text: `${code}: ${message}` }] }
  }
}
