import { randomUUID } from 'node:crypto'
import type { AgentPool } from '@tenuto/agents'
import { AwakeTimer, type ErrorCode, type Logger, messageOf, TenutoError } from '@tenuto/contracts'
import type { Database } from '@tenuto/db'
import { LRUCache } from 'lru-cache'
import { TICK_MS } from './protocol.ts'
import { isPresent } from './workers.ts'

// The front asks a worker about one of its agents, and the worker answers, each with a notification. Either can be
// lost, so the request is repeated until its answer is heard, and the worker carries it out once.

const REQUESTS_CHANNEL = 'agent_requests'
const ANSWERS_CHANNEL = 'agent_answers'
/** PostgreSQL takes a payload of less than 8000 bytes. */
const LARGEST_PAYLOAD = 7900
const LONGEST_TEXT = 1200

export type AgentRequest =
  | { action: 'describe'; agent: string }
  | { action: 'sign_in'; agent: string; methodId: string }
  | { action: 'require'; args: Parameters<AgentPool['requireReady']> }

interface Answer {
  id: string
  isDone?: boolean
  error?: { code: ErrorCode; message: string }
}

/** Throws what the worker's pool throws. Gives whether it answered within `waitMs`, and before its lease lapsed. */
export async function askWorker(
  database: Database,
  worker: string,
  request: AgentRequest,
  waitMs: number,
): Promise<boolean> {
  const id = randomUUID()
  const payload = JSON.stringify({ ...request, id, worker })
  if (Buffer.byteLength(payload) > LARGEST_PAYLOAD) return false
  let settle = (_: Answer): void => {}
  const answered = new Promise<Answer>((resolve) => {
    settle = resolve
  })
  const stopListening = await database.listen(ANSWERS_CHANNEL, (text) => {
    const answer: Answer = JSON.parse(text)
    if (answer.id === id) settle(answer)
  })
  const timer = new AwakeTimer(waitMs, () => settle({ id })).unref()
  const ask = async (): Promise<void> => {
    const { sql } = database
    const asked = await sql`
      select pg_notify(${REQUESTS_CHANNEL}, ${payload}) from workers where name = ${worker} and ${isPresent(sql)}`
    if (asked.length === 0) settle({ id })
  }
  // A repeat that fails is made up for by the next.
  const asking = setInterval(() => ask().catch(() => {}), TICK_MS).unref()
  try {
    await ask()
    const { isDone = false, error } = await answered
    if (error) throw new TenutoError(error.code, `On the worker ${worker}: ${error.message}`)
    return isDone
  } finally {
    timer.clear()
    clearInterval(asking)
    await stopListening()
  }
}

/** `publish` stores the worker's offer, in which the front reads what was found. Gives what stops listening. */
export function answerAgentRequests(
  { database, pool, logger }: { database: Database; pool: AgentPool; logger: Logger },
  name: string,
  publish: () => Promise<void>,
): Promise<() => Promise<void>> {
  const answers = new LRUCache<string, Promise<Answer>>({ max: 1000 })
  async function carryOut(request: AgentRequest & { id: string }): Promise<Answer> {
    const outcome = await perform(pool, request).then(
      () => ({ isDone: true }),
      (error: unknown) => {
        const code = error instanceof TenutoError ? error.code : 'internal'
        return { error: { code, message: messageOf(error).slice(0, LONGEST_TEXT) } }
      },
    )
    await publish()
    return { id: request.id, ...outcome }
  }
  async function answer(text: string): Promise<void> {
    const request: AgentRequest & { id: string; worker: string } = JSON.parse(text)
    if (request.worker !== name) return
    const found = answers.get(request.id) ?? carryOut(request)
    answers.set(request.id, found)
    await database.sql`select pg_notify(${ANSWERS_CHANNEL}, ${JSON.stringify(await found)})`
  }
  return database.listen(REQUESTS_CHANNEL, (text) => {
    answer(text).catch((err: unknown) => logger.warn({ err }, 'could not answer a request about an agent'))
  })
}

async function perform(pool: AgentPool, request: AgentRequest): Promise<unknown> {
  if (request.action === 'describe') return pool.describe(request.agent)
  if (request.action === 'require') return pool.requireReady(...request.args)
  const result = await pool.signIn(request.agent, request.methodId)
  if (!result.terminal) return result
  const command = [result.terminal.command, ...result.terminal.args].join(' ')
  throw new TenutoError('invalid_request', `That way to sign in needs a terminal there. In one, run: ${command}`)
}
