import { afterAll } from 'vitest'
import { type Chat, openRig } from '../rig.ts'
import { type Api, startProvider } from './dialects.ts'

export const call = (name: string, args: object = {}) => ({ tools: [{ name, args }] })

/** A pool with the built-in agent on a scripted provider, for the tests of one file. Each agent's entry is native. */
export async function openWorkbench({ api = 'openai-chat' as Api, agents = {}, provider = {}, settings = {} } = {}) {
  const endpoint = await startProvider(api)
  const entries = Object.entries(agents).map(([name, entry]) => [name, { backend: 'native', ...(entry as object) }])
  const providers = { local: { ...endpoint.entry, ...provider } }
  const rig = await openRig({ providers, agents: Object.fromEntries(entries), ...settings })
  afterAll(() => rig.close().finally(endpoint.close))

  /** Has the model make one call, allows it, and gives the call as it ended. */
  async function use(chat: Chat, name: string, args: object = {}) {
    const turn = await chat.turn(endpoint.model.script([call(name, args), { text: 'Done.' }]), { answer: 'allow_once' })
    return turn.of('tool_update').at(-1)
  }

  return { ...endpoint, rig, use, chat: (files = {}, agent = 'tenuto', spec = {}) => rig.chat(agent, spec, files) }
}
