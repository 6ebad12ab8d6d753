import { HIDDEN, type SettingKey, settingAt, TenutoError } from '@tenuto/contracts'
import { redactSecrets } from '@tenuto/memory'

/** Every text in these is taken for a secret. */
const SECRET_TABLES = ['env', 'headers', 'options']
const SECRET_WORD = '(key|token|secret|passw(or)?d|auth\\w*|credentials?)'
const SECRET_FLAG = new RegExp(`^(-H|--header|-[\\w-]*${SECRET_WORD})$`, 'i')
const HOLDS_SECRET = new RegExp(`${SECRET_WORD}\\s*[=:]\\s*[^\\s$]|://[^/\\s]*@|://\\S*(\\?|/[\\w-]{20})`, 'i')
/** Only the name of a variable, as in `Bearer ${TOKEN}`. */
const NAMES_VARIABLE = /^(\w{1,10} )?\$\{\w+\}$/

/** A copy with `HIDDEN` for each secret. */
export function hideSecrets(whole: unknown): unknown {
  return mapTexts(whole, [], (text, at) => (isSecret(whole, text, at) ? HIDDEN : text))
}

/** A copy of `value` for `key`, with what `stored` holds there in place of each `HIDDEN`. */
export function restoreSecrets(stored: unknown, value: unknown, key: SettingKey): unknown {
  return mapTexts(value, key, (text, at) => {
    if (text !== HIDDEN) return text
    const secret = settingAt(stored, at)
    if (typeof secret === 'string' && isSecret(stored, secret, at)) return secret
    const message = 'a hidden value cannot be moved or renamed; enter it again'
    throw new TenutoError('invalid_request', `${at.join('.')}: ${message}.`, {
      details: { problems: [{ field: at.join('/'), message }] },
    })
  })
}

function isSecret(whole: unknown, text: string, key: SettingKey): boolean {
  const name = key.at(-1)
  if (text === '' || NAMES_VARIABLE.test(text)) return false
  if (name === 'api_key' || (key[0] === 'webhooks' && name === 'url')) return true
  if (key.slice(2, -1).some((part) => SECRET_TABLES.includes(String(part)))) return true
  const before = typeof name === 'number' && settingAt(whole, [...key.slice(0, -1), name - 1])
  return (
    (typeof before === 'string' && SECRET_FLAG.test(before)) || HOLDS_SECRET.test(text) || redactSecrets(text) !== text
  )
}

function mapTexts(value: unknown, key: SettingKey, map: (text: string, key: SettingKey) => string): unknown {
  if (typeof value === 'string') return map(value, key)
  if (Array.isArray(value)) return value.map((item, at) => mapTexts(item, [...key, at], map))
  if (typeof value !== 'object' || value === null || value instanceof Date) return value
  return Object.fromEntries(Object.entries(value).map(([name, inner]) => [name, mapTexts(inner, [...key, name], map)]))
}
