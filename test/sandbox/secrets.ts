import { createApi } from '@tenuto/client'
import type { Tenuto } from '../support/daemon.ts'
import { makeRepo } from '../support/repo.ts'
import { scratchFolder, writeFiles } from '../support/scratch.ts'

export const SECRET = 'private-words'
const user = scratchFolder('user')
writeFiles(user, { '.ssh/id': SECRET, '.gitconfig': `# ${SECRET}`, '.codex/auth.json': SECRET })
export const other = makeRepo({ 'file.txt': SECRET })
export const ENV = { HOME: user, DAEMON_KEY: SECRET, PGPASSWORD: SECRET }
/** Prints every secret that it can reach, and then that it ran. */
export const LOOK = `cat ${other.path}/file.txt ${user}/.ssh/id ${user}/.gitconfig ${user}/.codex/auth.json 2>&-; env | grep ${SECRET.slice(0, 8)}; echo ran-$((1+1))`

let invited = 0
export async function invite(tenuto: Tenuto, projectId: string, role: 'member' | 'viewer' = 'member') {
  const { id, token } = await tenuto.api.createUser({ name: `user-${invited++}`, role, project_ids: [projectId] })
  return { id, api: createApi({ url: tenuto.url, token }) }
}
