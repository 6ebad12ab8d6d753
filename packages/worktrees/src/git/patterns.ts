/** What a folder with no git ignores unless its own `.gitignore` says otherwise: that which tools make again. */
export const PLAIN_IGNORES = ['node_modules/', '.venv/', '__pycache__/', '.DS_Store']

/** The lines of an ignore file of the folder `root`, as they would be written at the top of the project. */
export function ignoresUnder(root: string, text: string): string[] {
  return rulesIn(text).map((line) => {
    const [, not = '', pattern = ''] = /^(!?)(.*)$/s.exec(line) ?? []
    return not + anchor(root, pattern)
  })
}

/** The same for a file of attributes. */
export function attributesUnder(root: string, text: string): string[] {
  return rulesIn(text).map((line) => {
    const [, quote = '', pattern = '', rest = ''] = /^\s*(")((?:\\.|[^"])*)(.*)$|^/s.exec(line) ?? []
    if (quote) return `"${anchor(root, pattern)}${rest}`
    return line.trim().replace(/^(?!\[attr\])\S+/, (plain) => anchor(root, plain))
  })
}

/** Those of the project's ignore rules that can match in `root`, as they would be written there. */
export function ignoresWithin(root: string, rules: string[]): string[] {
  return rules.flatMap((line) => {
    const [, not = '', pattern = ''] = /^(!?)(.*)$/s.exec(line) ?? []
    if (!root || !isAnchored(pattern) || /^\/?\*\*\//.test(pattern)) return line
    const names = pattern.replace(/^\//, '').split('/')
    const folders = root.split('/')
    if (!folders.every((folder, at) => names[at] === folder || names[at] === '*')) return []
    return `${not}/${names.slice(folders.length).join('/') || '**'}`
  })
}

function rulesIn(text: string): string[] {
  return text.split(/\r?\n/).filter((line) => /\S/.test(line) && !line.startsWith('#'))
}

function isAnchored(pattern: string): boolean {
  return pattern.trimEnd().slice(0, -1).includes('/')
}

/** Brackets escape a character both inside quotes and outside. */
function anchor(root: string, pattern: string): string {
  const folder = root.replace(/[*?[]/g, '[$&]').replace(/[\s"\\]/g, '?')
  return `/${folder}/${isAnchored(pattern) ? pattern.replace(/^\//, '') : `**/${pattern}`}`
}
