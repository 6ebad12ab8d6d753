import type { RouteRequest, Routes } from '@tenuto/contracts'
import { afterAll, expect } from 'vitest'
import type { Tenuto } from './daemon.ts'
import { InProcessTenuto } from './in-process.ts'
import { startPuppet } from './puppet.ts'
import { makeRepo, Repo } from './repo.ts'

type Choice = Omit<RouteRequest<Routes['applyChanges']>, 'id' | 'revision'>

/** One daemon for a file of tests, with the puppets `alpha` and `beta`. To kill it, pass `Daemon: Tenuto`. */
export async function startReviewer({
  config = '',
  env = {},
  home,
  Daemon = InProcessTenuto,
}: {
  config?: string
  env?: Record<string, string>
  home?: string
  Daemon?: typeof Tenuto
} = {}) {
  const puppet = await startPuppet()
  const agents = `${puppet.config('alpha')}${puppet.config('beta')}`
  const tenuto = await new Daemon({ config: `default_agent = "alpha"\n${agents}${config}`, env, home }).start()
  afterAll(async () => {
    await tenuto.stop()
    await puppet.close()
  })

  function handle(id: string, repo: Repo) {
    const chat = {
      id,
      repo,
      /** A turn in which an agent runs `script`, and which must complete. */
      async turn(script: string, agent?: string) {
        const task = await tenuto.turn(id, puppet.runs(script), { agent })
        expect(task).toMatchObject({ state: 'completed', error: null })
        return task
      },
      /** The same as a user's `!command`, which starts no agent. */
      command: async (command: string) => tenuto.ended((await tenuto.api.runCommand({ id, command })).task_id),
      changes: () => tenuto.api.getChanges({ id }),
      /** Each staged path with its agents. */
      staged: async () =>
        Object.fromEntries((await chat.changes()).files.map((file) => [file.path, file.agents.join()])),
      selection: async (choice: Choice = {}) => ({ id, revision: (await chat.changes()).revision, ...choice }),
      apply: async (choice?: Choice) => tenuto.api.applyChanges(await chat.selection(choice)),
      discard: async (choice?: Choice) => tenuto.api.discardChanges(await chat.selection(choice)),
      worktree: async () => new Repo((await tenuto.api.openWorktree({ id })).path),
      parts: async () => (await tenuto.api.listMessages({ id })).items.flatMap((message) => message.parts),
      notices: async () => (await chat.parts()).flatMap((part) => (part.type === 'notice' ? part.code : [])),
    }
    return chat
  }

  async function newChat(repo = makeRepo(), options: Parameters<typeof tenuto.newChat>[1] = {}) {
    const { id, project_id } = await tenuto.newChat(repo, options)
    return Object.assign(handle(id, repo), { projectId: project_id })
  }

  return { tenuto, puppet, newChat, handle }
}

export function refusal(code: string, details?: object) {
  return { code, ...(details && { details }) }
}
