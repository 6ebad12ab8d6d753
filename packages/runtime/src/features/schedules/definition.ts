import { readInputs } from '@tenuto/conductor'
import { isSameAgent, localTimeZone, type ScheduleDefinition, type SchedulePatch, TenutoError } from '@tenuto/contracts'
import type { Core } from '../../store/core.ts'
import type { ProjectRow } from '../../store/project-row.ts'
import { findFlow, flowPlaces } from '../flows/catalogue.ts'
import { parseTime } from './timing.ts'
import { checkFilter } from './triggers/filter.ts'

/** `fields` laid over an earlier definition. A new timing takes the place of the old one, and null clears a field. */
export async function define(fields: SchedulePatch, old?: ScheduleDefinition): Promise<ScheduleDefinition> {
  const timings = [fields.cron, fields.every, fields.at, fields.on].filter(Boolean).length
  if (timings > 1 || (timings === 0 && !old)) refuse('Say when it runs with exactly one of cron, every, at and on.')
  const time_zone = fields.time_zone ?? old?.time_zone ?? localTimeZone()
  const { cron = null, every = null, on = null } = (timings === 0 && old) || fields
  const filter = fields.filter ?? (old && on === old.on ? old.filter : {})
  checkFilter(on, filter)
  const at = timings === 0 ? old?.at : fields.at && (await parseTime(fields.at, time_zone))
  const { flow = old?.flow ?? null, band = old?.band ?? null, agent = old?.agent ?? null } = fields
  const { model = old && isSameAgent(agent, old.agent) ? old.model : null, prompt = old?.prompt ?? '' } = fields
  if (flow && (fields.permissions ?? 'read_only') !== 'read_only') refuse('A flow only reads. Leave permissions out.')
  if (!flow && fields.band) refuse('Only a flow has a band. Name a flow, or leave the band out.')
  const permissions = flow ? 'read_only' : (fields.permissions ?? old?.permissions ?? 'edits')
  return {
    cron,
    every,
    at: at ?? null,
    on,
    filter,
    time_zone,
    prompt,
    flow,
    band: flow ? band : null,
    agent,
    model,
    permissions,
  }
}

export function sameTiming(a: ScheduleDefinition, b: ScheduleDefinition): boolean {
  return (
    a.cron === b.cron &&
    a.every === b.every &&
    a.at === b.at &&
    a.on === b.on &&
    (!a.cron || a.time_zone === b.time_zone)
  )
}

/** Throws if the agent, the model or the flow is not there, so that a mistake shows now and not in the night. */
export async function checkRunnable(
  deps: Pick<Core, 'home' | 'settings' | 'pool'>,
  project: ProjectRow,
  { flow, agent, model, permissions }: ScheduleDefinition,
): Promise<void> {
  if (flow) readInputs((await findFlow(flowPlaces(deps, project.path), flow)).flow, { question: '' })
  const access = permissions === 'read_only' ? 'read_only' : 'write'
  await deps.pool.choose({ agent: agent ?? undefined, model: model ?? undefined, access, projectId: project.id })
}

function refuse(message: string): never {
  throw new TenutoError('invalid_request', message)
}
