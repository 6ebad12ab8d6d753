import path from 'node:path'

interface Place {
  cwd: string
  folder?: string
}

/** The absolute path of the folder in which an agent, a person's command or a terminal starts. */
export function startOf({ cwd, folder }: Place): string {
  return folder ? path.join(cwd, folder) : cwd
}

/** Every folder from the top, which is the empty string, down to this one. Agents read settings and instructions in each. */
export function foldersDownTo(folder = ''): string[] {
  const names = folder.split('/').filter(Boolean)
  return ['', ...names.map((_, at) => names.slice(0, at + 1).join('/'))]
}
