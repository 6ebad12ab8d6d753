import { existsSync } from 'node:fs'
import os from 'node:os'
import path from 'node:path'
import { TenutoError } from '@tenuto/contracts'
import { codeOf } from '../errors.ts'

/** Each `sslmode`, with what is tried for it in turn. */
const MODES: Record<string, string[]> = {
  disable: ['disable'],
  allow: ['disable', 'require'],
  prefer: ['prefer', 'disable'],
  require: ['require'],
  'verify-ca': ['verify-ca'],
  'verify-full': ['verify-full'],
}

/** Each parameter that names a file, and the file in `~/.postgresql` that stands in for it. */
const FILES = { sslrootcert: 'root.crt', sslcert: 'postgresql.crt', sslkey: 'postgresql.key' }

/** The server's rules refuse a connection of this kind, or TLS could not be agreed on. */
const REFUSED = /^(28000|08P01|SSL_NOT_SUPPORTED|EPROTO|ERR_SSL_.*|.*CERT.*|UNABLE_TO_VERIFY.*)$/

/** The addresses to try in turn, with TLS settled as `psql` does: by the address, else the environment, else `prefer`. */
export function tlsChoices(url: string, isUnixSocket: boolean, env: NodeJS.ProcessEnv = process.env): string[] {
  const [address = '', ...rest] = url.split('?')
  const query = new URLSearchParams(rest.join('?'))
  // The driver's own spelling.
  if (query.has('ssl') && !query.has('sslmode')) return [url]
  for (const [name, file] of Object.entries(FILES)) {
    const usual = path.join(os.homedir(), '.postgresql', file)
    const value = query.get(name) || env[`PG${name.toUpperCase()}`] || (existsSync(usual) && usual)
    if (value) query.set(name, value)
  }
  const byDefault = query.get('sslrootcert') === 'system' ? 'verify-full' : 'prefer'
  const mode = query.get('sslmode') || env.PGSSLMODE || byDefault
  const tries = Object.hasOwn(MODES, mode) ? MODES[mode] : undefined
  if (!tries) {
    const message = `"${mode}" is not an sslmode. In TENUTO_DATABASE_URL or PGSSLMODE, use one of ${Object.keys(MODES).join(', ')}.`
    throw new TenutoError('invalid_config', message)
  }
  return (isUnixSocket ? ['disable'] : tries).map((each) => `${address}?${withMode(query, each)}`)
}

function withMode(given: URLSearchParams, mode: string): URLSearchParams {
  const query = new URLSearchParams(given)
  query.set('sslmode', mode)
  if (mode === 'disable') for (const name of Object.keys(FILES)) query.delete(name)
  return query
}

/** Whether the next of `tlsChoices` may do better. */
export function isRefusedForTls(error: unknown): boolean {
  return REFUSED.test(codeOf(error))
}
