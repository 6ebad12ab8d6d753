import { HIDDEN, type SettingKey, settingAt, TenutoError } from '@tenuto/contracts'
import { redactSecrets } from '@tenuto/memory'

/** Every text in these is taken for a secret. */
const SECRET_TABLES = ['env', 'headers', 'options']
const SECRET_WORD = '(key|token|secret|passw(or)?d|auth\\w*|credentials?)'
const SECRET_FLAG = new RegExp(`^(-H|--header|-[\\w-]*${SECRET_WORD})$`, 'i')
const HOLDS_SECRET = new RegExp(`${SECRET_WORD}\\s*[=:]\\s*[^\\s$]|://[^/\\s]*@|://\\S*(\\?|/[\\w-]{20})`, 'i')
/** Also a name that is no setting, such as `apiKey`: a file that needs mending is shown too. */
const SECRET_NAME = new RegExp(`${SECRET_WORD}$`, 'i')
/** A setting such as `api_key_env` takes the name of a variable. Anything else there may be the key, pasted by mistake. */
const VARIABLE = /^[A-Z_][A-Z\d_]*$|^[a-z_]+$/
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
    if (typeof secret === 'string' && isSecret(stored, secret, at) && !mayHaveMoved(stored, value, key, at))
      return secret
    const message = 'a hidden value cannot be moved or renamed; enter it again'
    throw new TenutoError('invalid_request', `${at.join('.')}: ${message}.`, {
      details: { problems: [{ field: at.join('/'), message }] },
    })
  })
}

/** Hidden values look alike, so in a list that has lost one, or after another flag, a place does not say which is meant. */
function mayHaveMoved(stored: unknown, value: unknown, key: SettingKey, at: SettingKey): boolean {
  const countHidden = (list: unknown[]): number => JSON.stringify(list).split(HIDDEN).length
  return at.some((place, depth) => {
    if (depth < key.length || typeof place !== 'number') return false
    const given = settingAt(value, at.slice(key.length, depth)) as unknown[]
    const shown = settingAt(hideSecrets(stored), at.slice(0, depth))
    if (!Array.isArray(shown)) return true
    const flag = shown[place - 1]
    if (typeof flag === 'string' && SECRET_FLAG.test(flag) && given[place - 1] !== flag) return true
    return given.length < shown.length && countHidden(given) < countHidden(shown)
  })
}

function isSecret(whole: unknown, text: string, key: SettingKey): boolean {
  const name = key.at(-1)
  if (text === '' || NAMES_VARIABLE.test(text)) return false
  if (SECRET_NAME.test(String(name)) || (key[0] === 'webhooks' && name === 'url')) return true
  if (String(name).endsWith('_env') && !VARIABLE.test(text)) return true
  if (isInSecretTable(key)) return true
  const before = typeof name === 'number' && settingAt(whole, [...key.slice(0, -1), name - 1])
  return (
    (typeof before === 'string' && SECRET_FLAG.test(before)) || HOLDS_SECRET.test(text) || redactSecrets(text) !== text
  )
}

/** The second part of a key is an entry's own name, which may be any word. */
function isInSecretTable(key: SettingKey): boolean {
  return key.some((part, at) => at !== 1 && SECRET_TABLES.includes(String(part).toLowerCase()))
}

function mapTexts(value: unknown, key: SettingKey, map: (text: string, key: SettingKey) => string): unknown {
  if (typeof value === 'string') return map(value, key)
  if (Array.isArray(value)) return value.map((item, at) => mapTexts(item, [...key, at], map))
  if (typeof value !== 'object' || value === null || value instanceof Date) return value
  return Object.fromEntries(Object.entries(value).map(([name, inner]) => [name, mapTexts(inner, [...key, name], map)]))
}
