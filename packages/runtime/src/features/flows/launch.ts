import { type Flow, hasWork, kindOf, labelOf, readInputs, reviewsChanges } from '@tenuto/conductor'
import { type Attachment, isSameAgent, type NewRun, TenutoError } from '@tenuto/contracts'
import type { Sql } from '@tenuto/db'
import type { Statement } from '../../base/ensure.ts'
import { newId } from '../../base/ids.ts'
import { storable } from '../../base/storable.ts'
import { insertHiddenChat } from '../../engine/child-runs.ts'
import { titleFrom } from '../../engine/tasks.ts'
import type { Actor } from '../../store/actor.ts'
import { describeAttachments } from '../../store/attachments.ts'
import { type ChatWrite, systemMessage, together } from '../../store/chat-log.ts'
import { loadChat } from '../../store/chat-row.ts'
import type { ProjectRow } from '../../store/project-row.ts'
import { trustedDigests } from '../../store/project-settings.ts'
import { flowDigest } from '../../store/repo-flows.ts'
import type { Kernel } from '../feature.ts'
import type { FoundFlow } from './catalogue.ts'
import { placeInSeries } from './findings/records.ts'
import type { RunDetails } from './run-row.ts'
import { type Assignment, assignAgents } from './step-agents.ts'
import { type Target, TargetFinder } from './target.ts'

/** What commits together with a run, or not at all. */
export type Alongside = (runId: string) => ChatWrite

/** Checks a request, takes its snapshot and commits the run with all its steps pending. Gives the run's id. */
export async function launchRun(
  deps: Kernel,
  project: ProjectRow,
  file: FoundFlow,
  request: NewRun,
  actor: Actor,
  alongside?: Alongside,
): Promise<string> {
  const { sql, log, events } = deps
  const chat = request.chat_id === undefined ? null : await loadChat(sql, request.chat_id)
  if (chat && (chat.hidden || chat.project_id !== project.id)) {
    throw new TenutoError('invalid_request', "That chat is not one of this project's. Name another, or none.")
  }
  const { flow } = file
  const no_commands = whyNoCommands(deps, project, file)
  readInputs(flow, request.input)
  if (!hasWork(flow, request.band, request.fast)) {
    const how = `at band ${request.band}${request.fast ? ' when fast' : ''}`
    throw new TenutoError('invalid_request', `No step of the flow ${flow.name} runs ${how}. Choose a larger band.`)
  }
  const attachments = await attachmentsOf(sql, request)
  const agent = request.agent ?? chat?.agent ?? undefined
  const model = request.model ?? (chat && isSameAgent(agent, chat.agent) ? chat.model : null) ?? undefined
  const assigned = await assignAgents(deps, project, flow, { ...request, agent, model })

  const id = newId()
  const finder = new TargetFinder(deps, project, id)
  const finding = reviewsChanges(flow) ? finder.changes(request) : finder.files(request)
  const target = await finding.catch((error: unknown) =>
    deps.snapshots.drop(project.id, id).then(() => Promise.reject(error)),
  )
  const details = { attachments, no_commands, ...(await placeInSeries(sql, flow, request.input, target.source)) }
  const scope = { project_id: project.id, chat_id: chat?.id ?? null, depth: actor.hook_depth }
  const insert: ChatWrite = {
    announce: [{ type: 'flow.started', data: { ...scope, run_id: id, flow_name: flow.name } }],
    statements: () => [
      ...insertRun(sql, { id, request, actor, flow, assigned, target, details }),
      ...(chat ? [sql`update chats set title = ${runTitle(request)} where id = ${chat.id} and title = ''`] : []),
    ],
  }
  const write = together(insert, alongside?.(id) ?? {})
  if (chat) {
    const text = `Started the flow ${flow.name} at band ${request.band}${target.reviewed ? `, on ${target.reviewed}` : ''}.`
    const notice = systemMessage(chat.id, { level: 'info', code: 'flow_started', text, refs: { run_id: id } })
    await log.write(chat.id, together(notice, write))
  } else {
    await events.commit(scope, write)
  }
  return id
}

/** The title of a chat that begins with a run or with its report. */
export function runTitle({ flow_name, input }: Pick<NewRun, 'flow_name' | 'input'>): string {
  return storable(titleFrom(`${flow_name} ${input.question.trim()}`))
}

/**
 * Why the run will run no command, or null. Throws if the flow is the user's or the repo's and has commands that
 * cannot run; a built-in one goes on without them.
 */
function whyNoCommands(
  { scratch, settings }: Kernel,
  project: ProjectRow,
  { flow, source, text }: FoundFlow,
): string | null {
  const hasCommands = flow.steps.some((step) => kindOf(step) === 'command')
  const { whyNoSandbox } = scratch
  if (hasCommands && source === 'project' && !trustedDigests(project).includes(flowDigest(text))) {
    const advice = 'Read its file in .tenuto/flows/, then run `tenuto project trust`.'
    throw new TenutoError('untrusted_project', `This repo's flow ${flow.name} runs commands. ${advice}`)
  }
  if (hasCommands && source !== 'built_in') {
    if (!whyNoSandbox) return null
    throw new TenutoError(
      'read_only_unavailable',
      `The flow ${flow.name} runs commands, which need a sandbox. ${whyNoSandbox}`,
    )
  }
  if (whyNoSandbox) return `Commands need a sandbox. ${whyNoSandbox}`
  const { trust } = settings.describe(project)
  const isTrusted = trust === 'trusted' || (trust === 'no_settings' && source !== 'project')
  return isTrusted ? null : 'Commands run only once the repo is trusted.'
}

async function attachmentsOf(sql: Sql, { chat_id, attachment_ids = [] }: NewRun): Promise<Attachment[]> {
  if (chat_id) return describeAttachments(sql, chat_id, attachment_ids)
  if (attachment_ids.length === 0) return []
  throw new TenutoError('invalid_request', 'Attachments are uploaded to a chat. Name it in `chat_id`.')
}

function insertRun(
  sql: Sql,
  run: {
    id: string
    request: NewRun
    actor: Actor
    flow: Flow
    assigned: Assignment
    target: Target
    details: Partial<RunDetails>
  },
): Statement[] {
  const { id, request, flow, assigned } = run
  const { snapshot, reviewed, source } = run.target
  const { base, head, branch } = snapshot
  const details: RunDetails = { ...run.details, base, head, branch, reviewed, source }
  const hidden = {
    projectId: request.project_id,
    access: 'read_only',
    readLike: sql`${request.chat_id ?? null}`,
  } as const
  const json = (value: unknown): string => JSON.stringify(storable(value))
  return [
    sql`insert into flow_runs (id, project_id, chat_id, flow_name, definition, band, fast, input, agent, model, snapshot,
        os_enforced, actor, details)
      values (${id}, ${request.project_id}, ${request.chat_id ?? null}, ${flow.name}, ${json(flow)}::text::json,
        ${request.band}, ${request.fast}::boolean, ${json(request.input)}::text::json, ${assigned.agent}, ${assigned.model},
        ${snapshot.commit}, ${assigned.osEnforced}::boolean, ${json(run.actor)}::text::jsonb, ${json(details)}::text::jsonb)`,
    ...assigned.steps.flatMap(({ step, kind, skipped, agent, model, chatId }, position) => [
      ...(chatId ? [insertHiddenChat(sql, { ...hidden, id: chatId, title: `${flow.name}: ${labelOf(step)}` })] : []),
      sql`insert into flow_steps (run_id, step_id, position, kind, agent, status, chat_id, details)
        values (${id}, ${step.id}, ${position}, ${kind}, ${agent}, ${skipped ? 'skipped' : 'pending'}, ${chatId},
          ${json({ model })}::text::jsonb)`,
    ]),
  ]
}
