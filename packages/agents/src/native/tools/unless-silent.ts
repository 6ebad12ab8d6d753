import type { RequestOptions } from '@modelcontextprotocol/sdk/shared/protocol.js'
import { ErrorCode, McpError } from '@modelcontextprotocol/sdk/types.js'
import { AwakeTimer } from '@tenuto/contracts'

/** The SDK's own timeout counts time asleep and cannot be turned off. This is the most that a timer takes. */
const NEVER_MS = 2 ** 31 - 1

/** Makes an MCP request that ends after `ms` without an answer. One for a turn ends with it, and counts progress. */
export async function unlessSilent<Result>(
  ms: number,
  request: (options: RequestOptions) => Promise<Result>,
  turn?: { signal: AbortSignal; progress(): void },
): Promise<Result> {
  const silent = new AbortController()
  const timer = new AwakeTimer(ms, () => silent.abort(new McpError(ErrorCode.RequestTimeout, 'Request timed out')))
  const onprogress = (): void => {
    timer.refresh()
    turn?.progress()
  }
  // The SDK never takes its listener off a signal, so each request gets its own.
  const signal = turn ? AbortSignal.any([turn.signal, silent.signal]) : silent.signal
  try {
    return await request({ signal, timeout: NEVER_MS, ...(turn && { onprogress }) })
  } finally {
    timer.clear()
  }
}
