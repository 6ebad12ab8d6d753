import type { Api } from '@tenuto/client'
import { type Run, TenutoError } from '@tenuto/contracts'
import type { Invocation } from '../action.ts'
import { everyItem } from '../connection/pages.ts'
import { byPrefix } from '../lookup/by-prefix.ts'
import { currentProject } from '../lookup/project.ts'

/** By the start of its id, or else the project's latest. */
export async function findRun(api: Api, invocation: Invocation, typed: string | undefined): Promise<Run> {
  if (typed !== undefined)
    return api.getRun({ id: byPrefix(await everyItem(api.listRuns), typed, 'run', 'tenuto flow runs').id })
  const { id: project_id } = await currentProject(api, invocation)
  const [latest] = (await api.listRuns({ project_id, limit: 1 })).items
  if (!latest) throw new TenutoError('not_found', 'This project has no runs yet. Start one with `tenuto flow run`.')
  return api.getRun({ id: latest.id })
}
