import os from 'node:os'
import path from 'node:path'
import { Models } from '@tenuto/agents'
import type { Config, Logger } from '@tenuto/contracts'
import type { Database, Jobs } from '@tenuto/db'
import { forgetChat, Memory, type MemoryModel, Workspace } from '@tenuto/memory'
import { NEW_TASKS_CHANNEL } from '../../engine/dispatcher.ts'
import type { Preamble } from '../../engine/preamble.ts'
import type { AgentTools } from '../../engine/tools/agent-tools.ts'
import type { ChatLog } from '../../store/chat-log.ts'
import { loadProject } from '../../store/project-row.ts'
import type { ProjectSettingsReader } from '../../store/project-settings.ts'
import { type AgentModelDependencies, agentModel, removeLeftovers } from './agent-model.ts'
import { Dreaming } from './dreaming.ts'
import { createEmbedder } from './embedder.ts'
import { Extraction } from './extraction.ts'
import { addKnowledgeTools } from './knowledge-tools.ts'
import { mentionChangedSoul } from './soul.ts'
import { addMemoryTools } from './tools.ts'

const CALL_TIMEOUT_MS = 600_000

interface Dependencies extends AgentModelDependencies {
  home: string
  log: ChatLog
  settings: ProjectSettingsReader
  database: Database
  config: Config
  logger: Logger
  jobs: Jobs
  tools: AgentTools
  preamble: Preamble
}

export interface RuntimeMemory {
  engine: Memory
  extraction: Extraction
  dreaming: Dreaming
  workspace: Workspace
  start(): Promise<void>
  stop(): Promise<void>
}

/** Joins the engine to turns, tools, jobs and the deletion of chats. */
export function createMemory(deps: Dependencies): RuntimeMemory {
  const { database, logger, jobs, tools, preamble, host, chats } = deps
  const config = deps.config.memory
  const workspace = new Workspace(
    path.resolve(deps.home, config.workspace.replace(/^~(?=\/|$)/, os.homedir())),
    async (id) => deps.settings.workspaceFiles(await loadProject(deps.sql, id)),
  )
  const engine = new Memory({
    workspace,
    database,
    config,
    logger,
    embedder: config.embeddings && createEmbedder(config.embeddings),
  })
  const model = timed(modelFor(deps))
  const extraction = new Extraction(engine, config, jobs, model)
  const dreaming = new Dreaming(engine, jobs, model)
  let unlisten = async (): Promise<void> => {}

  addMemoryTools(tools, engine)
  addKnowledgeTools(tools, engine)
  preamble.add(async ({ chat, task, text, isNewSession }) => {
    if (task.kind === 'memory') return null
    const briefing = await engine.brief({
      projectId: chat.project_id,
      chatId: chat.id,
      agent: task.agent,
      text,
      isNewSession,
      unattended: chat.hidden,
    })
    if (chat.hidden) return { text: briefing.text }
    return {
      text: briefing.text,
      quotes: briefing.quotes,
      record: (delivered) => ({ statements: (sql) => briefing.record(sql, task.id, delivered) }),
    }
  })
  preamble.add(async ({ chat, isNewSession }) => {
    if (isNewSession && !chat.hidden) await mentionChangedSoul(engine, deps.log, chat)
    return null
  })
  host.onTaskTerminal((taskId) => dreaming.afterTask(taskId))
  host.onTaskTerminal((taskId) => extraction.afterTask(taskId))
  chats.deleteThrough(async (chatId, remove) => {
    await extraction.forgetChat(chatId)
    await engine.write((writing) => forgetChat(writing, chatId).then(() => remove(writing.sql)))
  })

  async function start(): Promise<void> {
    await engine.start()
    await dreaming.start()
    unlisten = await database.listen(NEW_TASKS_CHANNEL, () => engine.indexer.giveWay())
    const recover = async (): Promise<void> => {
      if (config.agent) await removeLeftovers(deps)
      await extraction.reconcile()
    }
    recover().catch((err: unknown) => logger.warn({ err }, 'could not take up extraction'))
  }

  async function stop(): Promise<void> {
    dreaming.stop()
    await Promise.all([engine.stop(), unlisten()]).catch((err: unknown) =>
      logger.warn({ err }, 'could not stop memory cleanly'),
    )
  }

  return { engine, extraction, dreaming, workspace, start, stop }
}

function timed(model: MemoryModel | null): MemoryModel | null {
  return (
    model &&
    ((request) =>
      model({ ...request, signal: AbortSignal.any([request.signal, AbortSignal.timeout(CALL_TIMEOUT_MS)]) }))
  )
}

function modelFor(deps: Dependencies): MemoryModel | null {
  const { agent, model } = deps.config.memory
  if (!model) return agent ? agentModel(deps, agent) : null
  const models = new Models(deps.config)
  // The job that asks is retried as a whole.
  return async ({ system, prompt, signal }) => (await models.text({ model, system, prompt, signal, retries: 0 })).text
}
