import { type Logger, TenutoError } from '@tenuto/contracts'
import { explainDatabaseError } from '@tenuto/db'
import type { FastifyError } from 'fastify'

export const MOST_PROBLEMS = 20

/** What a client is told of any error. An unexpected one is logged, and its stack stays in the log. */
export function refusalFor(error: unknown, logger: Logger): TenutoError {
  const explained = explainDatabaseError(error)
  if (explained instanceof TenutoError) return explained
  const { validation, statusCode = 500, code, message } = error as FastifyError
  if (validation) {
    const problems = validation
      .slice(0, MOST_PROBLEMS)
      .map((issue) => ({ field: issue.instancePath.slice(1), message: issue.message }))
    const list = problems.map((problem) => `${problem.field || 'body'}: ${problem.message}`).join('; ')
    return new TenutoError('invalid_request', `The request is not valid. ${list}.`, { details: { problems } })
  }
  if (statusCode === 413) {
    return new TenutoError('too_large', 'The request is too large. A message can be 1 MiB, and an attachment 20 MiB.')
  }
  if (statusCode === 415) return new TenutoError('invalid_request', 'Send the body as `application/json`.')
  if (statusCode === 404) return new TenutoError('not_found', 'There is nothing at this address.')
  if (statusCode < 500) return new TenutoError('invalid_request', message)
  if (code === 'ENOSPC' || code === 'EDQUOT') {
    return new TenutoError('disk_full', "The disk that holds Tenuto's home is full. Free some space and try again.")
  }
  logger.error({ err: error }, 'a request failed')
  return new TenutoError('internal', 'Tenuto failed to do this. The cause is in daemon.log in its home.')
}
