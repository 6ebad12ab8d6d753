import { routeAddresses } from '@tenuto/contracts'
import prettyBytes from 'pretty-bytes'
import { type Invocation, typedPath } from '../action.ts'
import { streamDownload } from '../connection/api.ts'
import { connect } from '../connection/connect.ts'
import { report, success, warn } from '../terminal/output.ts'
import { printableLine } from '../terminal/printable.ts'
import { checkDestination, saveFile } from '../terminal/save.ts'
import { ago, count, shortId } from '../terminal/words.ts'

export async function backup(invocation: Invocation, typed: string, { force }: { force?: boolean }): Promise<void> {
  await checkDestination(typed, { force })
  const { endpoint } = await connect(invocation)
  const saved = await saveFile(typed, () => streamDownload(endpoint(), routeAddresses.createBackup), {
    force,
    mode: 0o600,
  })
  report(invocation, saved, ({ file, bytes }) => success(`Saved ${file} (${prettyBytes(bytes)})`))
}

export async function restore(invocation: Invocation, typed: string): Promise<void> {
  const { restoreHome } = await import('@tenuto/server')
  const restored = await restoreHome(invocation, typedPath(typed))
  report(invocation, restored, ({ chats, projects, created_at }) =>
    success(`Restored ${count(chats, 'chat')} in ${count(projects.length, 'project')}, backed up ${ago(created_at)}.`),
  )
  for (const file of restored.set_aside) warn(`The home's own file was kept; the backup's is ${printableLine(file)}`)
  for (const { id, path } of restored.projects.filter(({ missing }) => missing)) {
    warn(
      `${printableLine(path)} is not on this machine. In its new folder, run \`tenuto project move --from ${shortId(id)}\`.`,
    )
  }
}
