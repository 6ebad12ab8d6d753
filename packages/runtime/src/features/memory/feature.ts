import { McpClient, Models } from '@tenuto/agents'
import { HOUR_MS, MINUTE_MS, withTimeout } from '@tenuto/contracts'
import {
  applyRetention,
  forgetChat,
  forgetUser,
  indexSummary,
  keepQuotes,
  Memory,
  type MemoryModel,
  placesOf,
  type SentMessage,
  Workspace,
} from '@tenuto/memory'
import { removeFolder } from '@tenuto/worktrees'
import { canonicalPath, expandPath } from '../../base/paths.ts'
import { periodic } from '../../base/reconciler.ts'
import { storable } from '../../base/storable.ts'
import type { Sending } from '../../engine/tasks.ts'
import { isShared, userFolder } from '../../store/access/people.ts'
import { type Actor, owner } from '../../store/actor.ts'
import type { EventData } from '../../store/events.ts'
import { loadProject } from '../../store/project-row.ts'
import { recordMemoryCall } from '../budgets/spending.ts'
import { requireBudget } from '../budgets/user-budget.ts'
import type { Feature, Kernel, Registry } from '../feature.ts'
import { agentModel, leftoverChats } from './agent-model.ts'
import { Dreaming } from './dreaming.ts'
import { Extraction } from './extraction.ts'
import { addKnowledgeTools } from './knowledge-tools.ts'
import { addLiveFiles } from './live-files.ts'
import { addEmbeddings, Embeddings } from './local-model/embeddings.ts'
import { addMemoTool } from './memo-tool.ts'
import { rememberCommand, rememberIfAsked } from './remember.ts'
import { addMemoryRoutes, readHealth } from './routes.ts'
import { mentionChangedSoul } from './soul.ts'
import { addStatusTool } from './status-tool.ts'
import { addMemoryTools } from './tools.ts'
import { addWiki } from './wiki.ts'
import { addWorkspaceFolders } from './workspace-folders.ts'

const CALL_TIMEOUT_MS = 600_000

export interface MemoryParts {
  engine: Memory
  extraction: Extraction
  dreaming: Dreaming
  workspace: Workspace
  /** What it spends is that user's. */
  modelFor(actor: Actor): MemoryModel
}

/** Joins the engine in `packages/memory` to turns, tools, jobs and the deletion of chats. */
export const memoryFeature: Feature<MemoryParts> = {
  turnHooks({ database, config, logger }, parts) {
    const engine = parts?.engine ?? new Memory({ database, config: config.memory, logger })
    return { beforeTurn: async (turn) => ((await rememberIfAsked(engine, turn)) ? 'answered' : undefined) }
  },

  create(kernel, register) {
    const embeddings = new Embeddings(kernel)
    const parts = createParts(kernel, embeddings)
    const { engine, extraction, dreaming } = parts
    addMemoryTools(kernel.tools, engine)
    addKnowledgeTools(kernel.tools, engine)
    addMemoTool(kernel.tools, engine)
    addStatusTool(kernel.tools, engine, (projectId) => readHealth(parts, projectId, engine.audienceOf(projectId)))
    addToPrompts(kernel, engine)
    addUpkeep(register, engine)
    addWorkspaceFolders(kernel, parts.workspace)
    kernel.access.locate('memory', (id) => placesOf(kernel.sql, id))
    addWiki(kernel, register, engine, parts.modelFor)
    addLiveFiles(kernel, register, engine, parts.workspace)
    addMemoryRoutes(kernel, register, parts)
    addEmbeddings(register, embeddings, engine)
    register.slashCommand(rememberCommand)

    const unread = register.reconciler(extraction.reconciled())
    register.reconciler(leftoverChats(kernel))
    register.reconciler(
      periodic(
        'dreams',
        () => kernel.config.memory.dreams.check_every,
        () => dreaming.checkAll(),
      ),
    )
    register.on('task.queued', () => engine.expectTurn())
    register.on('summary.saved', (summary) => addSummary(kernel, summary))
    register.onTaskTerminal(async ({ kind, chat_id }, { project_id }) => {
      if (kind !== 'turn' || !(engine.config.model || engine.config.agent)) return
      unread.wake(chat_id)
      await dreaming.afterTurn(project_id)
    })
    register.on('user.removed', async ({ id }) => {
      await engine.write((writing) => forgetUser(writing, id))
      await removeFolder(userFolder(kernel.home, id))
    })
    register.deleteWithChat((chatId) => extraction.forgetChat(chatId))
    kernel.chats.deleteThrough((chatId, remove) =>
      engine.write((writing) => forgetChat(writing, chatId).then(() => remove(writing.sql))),
    )
    register.lifecycle({ start: () => engine.start().then(() => dreaming.start()), stop: () => engine.stop() })
    return parts
  },
}

function createParts(kernel: Kernel, embeddings: Embeddings): MemoryParts {
  const { home, sql, database, settings, logger, jobs, sandbox } = kernel
  const config = kernel.config.memory
  const workspace = new Workspace(
    () => expandPath(config.workspace, home),
    async (id) => settings.workspaceFiles(await loadProject(sql, id)),
    (id) => userFolder(home, id),
  )
  const engine = new Memory({
    workspace,
    database,
    config,
    logger,
    embedder: embeddings.current,
    isShared: (projectId) => isShared(kernel.access, projectId),
    locate: (path) => canonicalPath(path, home),
    connectMcp: (server) => new McpClient(sandbox, home, 'of memory', server),
  })
  const modelFor = (actor: Actor): MemoryModel => modelOf(kernel, actor)
  const model = modelFor(owner())
  return {
    engine,
    workspace,
    modelFor,
    extraction: new Extraction(engine, config, jobs, model),
    dreaming: new Dreaming(engine, jobs, (userId) => modelFor(kernel.access.actorOf(userId) ?? owner())),
  }
}

/** Both also run at start, and when the settings change. */
function addUpkeep(register: Registry, engine: Memory): void {
  // A server that hangs must not hold up the reconciler, which a stop waits for.
  const sync = async (): Promise<void> => void engine.syncProvider()
  register.reconciler(periodic("memory's provider", () => MINUTE_MS, sync))
  // A worker saves a `/remember` itself.
  register.onTaskTerminal(sync)
  register.reconciler({
    name: "memory's retention",
    open: async () => [{ id: 'all' }],
    advance: (_, signal) => applyRetention(engine, signal).then(() => (engine.config.retention_days ? HOUR_MS : null)),
  })
}

function addToPrompts({ preamble, log, access, tasks, pool }: Kernel, engine: Memory): void {
  const messageOf = ({ chat, agent, text, actor }: Sending): SentMessage => ({
    projectId: chat.project_id,
    chatId: chat.id,
    userId: actor.id,
    projects: access.projectsOf(actor),
    conversationId: chat.conversation_id,
    inGroup: chat.in_group,
    agent,
    text,
  })
  tasks.onSending((sending) => {
    const { chat, agent, text } = sending
    engine.expectTurn(text)
    if (chat.status === 'idle' && pool.isWarm(chat.id, agent)) engine.recallAhead(messageOf(sending))
  })
  preamble.add(async ({ chat, project, task, text, isNewSession, storesPreamble }) => {
    if (task.kind === 'memory') return null
    const briefing = await engine.brief({
      ...messageOf({ chat, agent: task.agent, text, actor: task.actor }),
      projectPath: project.path,
      isNewSession,
      unattended: chat.hidden,
      isFromFlow: task.actor.origin === 'flow',
    })
    if (chat.hidden) return { text: briefing.text }
    return {
      text: briefing.text,
      record: (delivered) => ({
        statements: (sql) => [
          ...briefing.record(sql, task.id, delivered),
          ...(delivered && storesPreamble ? keepQuotes(sql, task.id, storable(briefing.quotes)) : []),
        ],
      }),
    }
  })
  preamble.add(async ({ chat, isNewSession }) => {
    if (isNewSession && !chat.hidden) await mentionChangedSoul(engine, log, chat)
    return null
  })
}

async function addSummary({ sql }: Kernel, { id, source_ids }: EventData['summary.saved']): Promise<void> {
  const [summary] = await sql<{ projectId: string; chatId: string; title: string; text: string }[]>`
    select project_id as "projectId", chat_id as "chatId", title, text
    from summaries join chats on chats.id = chat_id where summaries.id = ${id} and method <> 'window'`
  if (summary) await indexSummary(sql, { ...summary, id, sourceIds: source_ids })
}

/** The model or the agent that the settings name when it is called. */
function modelOf(kernel: Kernel, actor: Actor): MemoryModel {
  const ask: MemoryModel = async (request) => {
    const { agent, model } = kernel.config.memory
    if (agent) return agentModel(kernel, agent, actor)(request)
    if (!model) throw new Error('Neither memory.model nor memory.agent is set any more.')
    await requireBudget(kernel, actor.id)
    // The job that asks is retried as a whole.
    const { system, prompt, signal } = request
    const { text, usage } = await new Models(kernel.config).text({ model, system, prompt, signal, retries: 0 })
    await recordMemoryCall(kernel.sql, { projectId: request.projectId, userId: actor.id }, model, usage)
    return text
  }
  return (request) =>
    withTimeout(CALL_TIMEOUT_MS, (timeout) => ask({ ...request, signal: AbortSignal.any([request.signal, timeout]) }))
}
