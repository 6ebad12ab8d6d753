/** Control characters other than tab and newline, and the overrides that reorder text on the screen. */
const UNPRINTABLE = /(?![\t\n])[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu
const CONTROL_PICTURES = 0x2400

/** Text that cannot act on a terminal: a control character becomes a visible symbol, such as ␛. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, (character) => {
    const code = character.charCodeAt(0)
    if (character === '\r') return ''
    return code < 0x20 ? String.fromCharCode(CONTROL_PICTURES + code) : '\ufffd'
  })
}

/** The same for a name or title, which must also stay on its line. */
export function printableLine(text: string): string {
  return printable(text).replaceAll('\n', '␊').replaceAll('\t', ' ')
}

/** A copy of JSON data with every string made printable. It is for showing only: paths in it may no longer exist. */
export function printableData<Data>(data: Data): Data {
  return JSON.parse(JSON.stringify(data, (_, value) => (typeof value === 'string' ? printable(value) : value)))
}

/** JSON that means the same as `JSON.stringify` gives, with the controls that it leaves raw escaped too. */
export function printableJson(data: unknown): string {
  const escaped = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`
  return JSON.stringify(data).replace(UNPRINTABLE, escaped)
}
