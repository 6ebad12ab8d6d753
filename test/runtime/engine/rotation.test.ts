import { expect, test } from 'vitest'
import { toolNames } from '../../support/agent-tools.ts'
import { stageInProcess } from '../../support/in-process.ts'
import type { PuppetTurn } from '../../support/puppet.ts'
import { gate } from '../../support/wait.ts'

const { tenuto, puppet } = await stageInProcess()

test('replacing the token leaves a running turn its tools, and only until it ends', async () => {
  const { id } = await tenuto.newChat()
  async function startTurn() {
    const [begun, finish] = [gate<PuppetTurn>(), gate()]
    const cue = puppet.play((turn) => {
      begun.open(turn)
      return finish.opened
    })
    const task = await tenuto.send(id, cue)
    const end = () => {
      finish.open()
      return tenuto.ended(task)
    }
    return { turn: await begun.opened, end }
  }
  const first = await startTurn()
  const old = { session: structuredClone({ mcpServers: first.turn.session.mcpServers }) } as PuppetTurn
  for (let times = 0; times < 2; times++) tenuto.token = (await tenuto.api.rotateToken()).token
  expect(await toolNames(old)).toContain('delegate')
  await first.end()
  await expect(toolNames(old)).rejects.toThrow(/unauthorized/)

  const second = await startTurn()
  expect(await toolNames(second.turn)).toContain('delegate')
  await expect(toolNames(old)).rejects.toThrow(/unauthorized/)
  await second.end()
})
