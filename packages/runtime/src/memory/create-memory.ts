import { Models } from '@tenuto/agents'
import type { Config, Logger } from '@tenuto/contracts'
import type { Database, Jobs } from '@tenuto/db'
import { forgetChat, Memory, type MemoryModel } from '@tenuto/memory'
import { NEW_TASKS_CHANNEL } from '../dispatcher/dispatcher.ts'
import type { AgentTools } from '../tools/agent-tools.ts'
import type { Preamble } from '../turns/preamble.ts'
import { type AgentModelDependencies, agentModel, removeLeftovers } from './agent-model.ts'
import { createEmbedder } from './embedder.ts'
import { Extraction } from './extraction.ts'
import { addMemoryTools } from './tools.ts'

interface Dependencies extends AgentModelDependencies {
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
  start(): Promise<void>
  stop(): Promise<void>
}

/** Joins the engine to turns, tools, jobs and the deletion of chats. */
export function createMemory(deps: Dependencies): RuntimeMemory {
  const { database, logger, jobs, tools, preamble, host, chats } = deps
  const config = deps.config.memory
  const engine = new Memory({
    database,
    config,
    logger,
    embedder: config.embeddings && createEmbedder(config.embeddings),
  })
  const extraction = new Extraction(engine, config, jobs, modelFor(deps))
  let unlisten = async (): Promise<void> => {}

  addMemoryTools(tools, engine)
  preamble.add(async ({ chat, task, text, isNewSession }) => {
    if (chat.hidden) return null
    const briefing = await engine.brief({
      projectId: chat.project_id,
      chatId: chat.id,
      agent: task.agent,
      text,
      isNewSession,
    })
    return {
      text: briefing.text,
      record: (delivered) => ({ statements: (sql) => briefing.record(sql, task.id, delivered) }),
    }
  })
  host.onTaskTerminal((taskId) => extraction.afterTask(taskId))
  chats.deleteThrough(async (chatId, remove) => {
    await extraction.forgetChat(chatId)
    await engine.write((writing) => forgetChat(writing, chatId).then(() => remove(writing.sql)))
  })

  async function start(): Promise<void> {
    await engine.start()
    unlisten = await database.listen(NEW_TASKS_CHANNEL, () => engine.indexer.giveWay())
    const recover = async (): Promise<void> => {
      if (config.agent) await removeLeftovers(deps)
      await extraction.reconcile()
    }
    recover().catch((err: unknown) => logger.warn({ err }, 'could not take up extraction'))
  }

  async function stop(): Promise<void> {
    await Promise.all([engine.stop(), unlisten()]).catch((err: unknown) =>
      logger.warn({ err }, 'could not stop memory cleanly'),
    )
  }

  return { engine, extraction, start, stop }
}

function modelFor(deps: Dependencies): MemoryModel | null {
  const { agent, model } = deps.config.memory
  if (!model) return agent ? agentModel(deps, agent) : null
  const models = new Models(deps.config)
  // The job that asks is retried as a whole.
  return async ({ system, prompt, signal }) => (await models.text({ model, system, prompt, signal, retries: 0 })).text
}
