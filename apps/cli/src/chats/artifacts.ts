import type { ArtifactFormat } from '@tenuto/contracts'
import type { Invocation } from '../action.ts'
import { connect } from '../connection/connect.ts'
import { everyItem } from '../connection/pages.ts'
import { connectToChat } from '../lookup/chat.ts'
import { report } from '../terminal/output.ts'
import { requireConsent } from '../terminal/prompts.ts'
import { type Destination, deliver } from '../terminal/save.ts'
import { table } from '../terminal/table.ts'

export async function list(invocation: Invocation, typed: string | undefined): Promise<void> {
  const { api, id } = await connectToChat(invocation, typed)
  report(invocation, await api.listArtifacts({ id, limit: 500 }), ({ items }) => {
    const rows = items.map(({ id, type, title }) => [id, type, title])
    return rows.length > 0 ? table(rows, { head: ['ID', 'TYPE', 'TITLE'], elastic: 2 }) : 'This chat has no artifacts.'
  })
}

export async function save(
  invocation: Invocation,
  id: string,
  options: Destination & { format?: ArtifactFormat },
): Promise<void> {
  const { api } = await connect(invocation)
  await deliver(invocation, (await api.downloadArtifact({ id, format: options.format })).stream(), options)
}

export async function remove(invocation: Invocation, id: string, options: { yes?: boolean }): Promise<void> {
  const { api } = await connect(invocation)
  await requireConsent(invocation, options, 'The artifact is deleted for good.')
  report(invocation, await api.deleteArtifact({ id }), () => 'Deleted.')
}

export async function listUploads(invocation: Invocation, typed: string | undefined): Promise<void> {
  const { api, id } = await connectToChat(invocation, typed)
  report(invocation, { items: await everyItem((page) => api.listAttachments({ id, ...page })) }, ({ items }) => {
    const rows = items.map(({ id, size, name }) => [id, String(size), name])
    return rows.length > 0
      ? table(rows, { head: ['ID', 'BYTES', 'NAME'], elastic: 2 })
      : 'This chat has no attachments.'
  })
}

export async function removeUpload(invocation: Invocation, id: string, options: { yes?: boolean }): Promise<void> {
  const { api } = await connect(invocation)
  await requireConsent(invocation, options, 'The attachment is deleted for good.')
  report(invocation, await api.deleteAttachment({ id }), () => 'Deleted.')
}
