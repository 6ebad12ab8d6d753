import { TenutoError } from '@tenuto/contracts'
import type { Change } from '../diff/diff.ts'
import { inBatches } from '../files/disk.ts'
import { namePaths } from '../files/file-names.ts'
import type { Checkout } from '../git/checkout.ts'
import type { Store } from '../store/store.ts'

const LINK = '120000'

/** The daemon reads flows, personas and settings from a checkout. A member's link must not lead it to other files. */
export async function refuseLinksOut(store: Store, checkout: Checkout, changes: Change[]): Promise<void> {
  if (!checkout.confined) return
  const links = changes.flatMap(({ after }) => (after?.mode === LINK ? after : []))
  const leaving = await inBatches(links, async ({ path, id }) =>
    staysInside(path, (await store.readBlob(id)).toString(), checkout.include) ? [] : [path],
  )
  const paths = leaving.flat()
  if (paths.length === 0) return
  const why = `${namePaths(paths)} would be a link that may lead out of this project, which is confined`
  const advice = 'Give it a relative target inside the project, with any ".." at its start, or leave it out.'
  throw new TenutoError('unsafe_path', `Nothing was changed, because ${why}. ${advice}`, { details: { paths } })
}

/** A ".." after a name could follow another link back out, so only those at the start count as known. */
function staysInside(link: string, target: string, include: string[]): boolean {
  const steps = target.split('/').filter((step) => step !== '' && step !== '.')
  const ups = steps.lastIndexOf('..') + 1
  const top = include.find((folder) => link.startsWith(`${folder}/`))
  // Beside the folders that a project includes lie those that it leaves out.
  if (target.startsWith('/') || (include.length > 0 && !top)) return false
  const depth = link.split('/').length - 1 - (top?.split('/').length ?? 0)
  return ups <= depth && steps.slice(0, ups).every((step) => step === '..')
}
