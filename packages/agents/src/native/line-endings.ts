const LINE = /([^\n]*?)(\r?\n)/gy

/** A line that `old` has too ends as it did there, and a new one as most did. A CRLF that `text` spells out stays. */
export function withEndingsOf(old: string, text: string): string {
  const endings = new Map<string, string[]>()
  let crlfLead = 0
  for (const [, line = '', ending = ''] of [...old.matchAll(LINE)].reverse()) {
    const known = endings.get(line) ?? []
    known.push(ending)
    endings.set(line, known)
    crlfLead += ending === '\n' ? -1 : 1
  }
  const usual = crlfLead > 0 ? '\r\n' : '\n'
  return text.replace(LINE, (whole, line: string, ending: string) => {
    const kept = endings.get(line)?.pop() ?? usual
    return ending === '\n' ? line + kept : whole
  })
}
