import fs from 'node:fs'

/** Each file under `folder` as `KIND CONTENT`, one character a byte. Its own `.git` is left out unless asked for. */
export function readTree(folder: string, { withGit = false } = {}): Record<string, string> {
  const tree: Record<string, string> = {}
  const visit = (prefix: string) => {
    const at = (name: string) => Buffer.concat([Buffer.from(`${folder}/`), Buffer.from(prefix + name, 'latin1')])
    for (const name of fs.readdirSync(at(''), 'latin1')) {
      if (name === '.git' && !withGit) continue
      const stat = fs.lstatSync(at(name))
      if (stat.isDirectory()) visit(`${prefix}${name}/`)
      else if (stat.isSymbolicLink()) tree[prefix + name] = `link ${fs.readlinkSync(at(name), 'latin1')}`
      else tree[prefix + name] = `${stat.mode & 0o100 ? 'exec' : 'file'} ${fs.readFileSync(at(name), 'latin1')}`
    }
  }
  visit('')
  return tree
}

export function numbered(count: number, word = 'line'): string {
  return Array.from({ length: count }, (_, at) => `${word} ${at + 1}\n`).join('')
}
