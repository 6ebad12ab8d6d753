import { hasCode, TenutoError } from '@tenuto/contracts'

const DISK_FULL = new Set(['53100', 'ENOSPC', 'EDQUOT'])

/** The driver's own codes, and a server that is stopping, starting or full. */
const CONNECTION_LOST = new Set([
  'CONNECTION_CLOSED',
  'CONNECTION_DESTROYED',
  'CONNECT_TIMEOUT',
  '53300',
  '57P01',
  '57P02',
  '57P03',
  '57P05',
  '08000',
  '08001',
  '08003',
  '08004',
  '08006',
])

/** A server that stops during a handshake resets the connection, and the driver passes on the socket's own error. */
const SOCKET_CALLS = new Set(['getaddrinfo', 'connect', 'read', 'write'])

export function codeOf(error: unknown): string {
  return error instanceof Error && 'code' in error ? String(error.code) : ''
}

/** Whether trying again later may work. A write that fails so may or may not have committed. */
export function isConnectionLoss(error: unknown): boolean {
  if (error instanceof TenutoError) return hasCode(error, 'database_unavailable')
  if (error instanceof AggregateError) return 'query' in error
  if (!(error instanceof Error)) return false
  // The driver marks its errors with their query, which tells its failure to connect from anybody else's.
  return ('query' in error && isSocketFailure(error)) || CONNECTION_LOST.has(codeOf(error)) || isFromPooler(error)
}

/** PgBouncer reports a lost server as a protocol violation. PostgreSQL's own errors name the routine that raised them. */
function isFromPooler(error: Error): boolean {
  return codeOf(error) === '08P01' && !Reflect.get(error, 'routine')
}

/** A reset during the TLS handshake names no call. */
function isSocketFailure(error: Error): boolean {
  return 'syscall' in error ? SOCKET_CALLS.has(String(error.syscall)) : codeOf(error) === 'ECONNRESET'
}

/** A full disk or a lost database as an error that a user can act on. Any other error comes back unchanged. */
export function explainDatabaseError(error: unknown): unknown {
  if (error instanceof TenutoError) return error
  if (DISK_FULL.has(codeOf(error)) || (error instanceof Error && DISK_FULL.has(codeOf(error.cause)))) {
    return new TenutoError('disk_full', 'The disk is full. Free some space and try again.', { cause: error })
  }
  return isConnectionLoss(error) ? unavailable(error) : error
}

export function unavailable(cause: unknown): TenutoError {
  const message = 'The database does not answer. Try again in a moment; if this lasts, run `tenuto doctor`.'
  return new TenutoError('database_unavailable', message, { cause })
}
