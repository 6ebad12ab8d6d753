/**
 * `*` is any text, and `anyOne` one character. It goes back only to the latest star, so an agent's text cannot stall
 * it as it could a regular expression.
 */
export function fitsPattern(patternText: string, valueText: string, anyOne: '?' | null = '?'): boolean {
  const pattern = [...patternText]
  const value = [...valueText]
  let star: { next: number; from: number } | null = null
  let next = 0
  for (let at = 0; at < value.length; ) {
    if (pattern[next] === '*') {
      star = { next: ++next, from: at }
    } else if (pattern[next] === anyOne || pattern[next] === value[at]) {
      next++
      at++
    } else if (star) {
      next = star.next
      at = ++star.from
    } else {
      return false
    }
  }
  return pattern.slice(next).every((character) => character === '*')
}
