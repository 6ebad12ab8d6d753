import { execFileSync } from 'node:child_process'
import { describe, expect, onTestFinished, test } from 'vitest'
import { containersWith, engineEnv, image, lacksContainers } from '../support/containers.ts'
import { startTenuto } from '../support/daemon.ts'
import { medians, show, timed } from './measure.ts'

/** Gives what runs `!true` in a new chat, and says how long its task took by the daemon's clock. */
async function chatWith(config: string) {
  const tenuto = await startTenuto({ config, env: engineEnv })
  onTestFinished(async () => void (await tenuto.stop()))
  const { id } = await tenuto.newChat()
  const run = async () => {
    const task = await tenuto.ended((await tenuto.api.runCommand({ id, command: 'true' })).task_id)
    expect(task.state).toBe('completed')
    return Date.parse(task.ended_at) - Date.parse(task.started_at)
  }
  return { id, run, first: await run() }
}

describe.skipIf(lacksContainers())('containers', () => {
  test('a command', async () => {
    const bare = await chatWith('sandbox = "none"')
    const boxed = await chatWith(`sandbox = "container"\n[container]\nengine = "podman"\nimage = "${image}"`)
    const [name] = containersWith(boxed.id)
    const exec = () => timed(() => execFileSync('podman', ['exec', name, 'sh', '-c', 'true']))
    const [warm, floor, engine] = await medians(21, boxed.run, bare.run, exec)
    show("a chat's first command", boxed.first, ['with no sandbox', bare.first])
    show('a command in a warm container', warm, ['with no sandbox', floor])
    show('what the container adds', warm - floor, ['podman exec', engine])
  })
})
