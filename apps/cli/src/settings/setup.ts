import type { Api } from '@tenuto/client'
import {
  type AgentInfo,
  isTroubled,
  KNOWN_PROVIDERS,
  type KnownProvider,
  providerSetup,
  type SettingsEdit,
  statusLabel,
  TenutoError,
} from '@tenuto/contracts'
import type { Invocation } from '../action.ts'
import { signIn } from '../agents/sign-in.ts'
import { connect } from '../connection/connect.ts'
import { everyItem } from '../connection/pages.ts'
import { currentProjectIfAny } from '../lookup/project.ts'
import { ask } from '../run/run.ts'
import { UsageError } from '../terminal/failure.ts'
import { color, note, success } from '../terminal/output.ts'
import { printable, printableLine } from '../terminal/printable.ts'
import { askSecret, askText, canAsk, cancelledByUser, choose, confirm } from '../terminal/prompts.ts'

const FIRST_QUESTION = 'In two sentences, what is this repository?'

export async function setup(invocation: Invocation): Promise<void> {
  if (!canAsk(invocation))
    throw new UsageError('This asks questions, so it needs a terminal. A script can use `tenuto config set`.')
  const { api } = await connect(invocation)
  const chosen = await chooseAgent(api)
  if (chosen.backend === 'native' && !chosen.available) await addProvider(api)
  const agent = await makeReady(invocation, api, chosen.name)
  await change(api, [{ key: ['default_agent'], value: agent.name }])
  note(success(`${printableLine(agent.name)} is ready, and answers new chats.`))
  if (!(await currentProjectIfAny(api, invocation))) return note('Next: go to a git repository, and run `tenuto chat`.')
  if (await confirm(`Ask it "${FIRST_QUESTION}"`, { initialValue: true }))
    await ask(invocation, [FIRST_QUESTION], { agent: agent.name })
  note(color.dim('`tenuto chat` works here in the terminal, and `tenuto` opens the web app.'))
}

async function chooseAgent(api: Api): Promise<AgentInfo> {
  const agents = (await everyItem(api.listAgents)).filter(({ definition }) => !definition)
  const rank = ({ available, backend }: AgentInfo): number => (available ? 0 : backend === 'native' ? 1 : 2)
  const options = agents
    .toSorted((a, b) => rank(a) - rank(b))
    .map((value) => ({
      value,
      label: value.name,
      hint: rank(value) === 1 ? 'built in; needs an API key or a local model' : statusLabel(value),
    }))
  return answered(await choose('Which agent should answer?', options))
}

async function addProvider(api: Api): Promise<void> {
  const options = Object.entries(KNOWN_PROVIDERS).map(([value, { title }]) => ({
    value: value as KnownProvider,
    label: title,
  }))
  const name = answered(await choose('Whose models?', options))
  const base_url =
    name === 'local' ? answered(await askText('Its address, such as http://127.0.0.1:11434/v1')) : undefined
  const api_key = answered(await askSecret(name === 'local' ? 'Its API key, if it has one' : 'Your API key'))
  if (!(name === 'local' ? base_url : api_key)?.trim()) throw cancelledByUser()
  const model =
    name === 'local' ? answered(await askText('Which model? Leave it empty for the first that it lists')) : ''
  await change(api, providerSetup(name, { base_url, api_key, model }))
}

/** Reading an agent starts it briefly, which shows what it lacks. */
async function makeReady(invocation: Invocation, api: Api, name: string): Promise<AgentInfo> {
  for (;;) {
    const agent = await api.getAgent({ name })
    const lacksModel = agent.backend === 'native' && !agent.default_model
    if (agent.available && !isTroubled(agent) && !lacksModel) return agent
    note(printable(agent.reason ?? (lacksModel ? 'It lists no models.' : `Install it: ${agent.install}`)))
    if (agent.backend === 'native') await addProvider(api)
    else if (agent.status === 'signed_out' && agent.sign_in_methods.length > 0) await signIn(invocation, name, {})
    else if (!(await confirm('Do that in another terminal. Look again?', { initialValue: true }))) {
      throw new TenutoError('agent_unavailable', `${name} is not ready. Run \`tenuto setup\` again when it is.`)
    }
  }
}

async function change(api: Api, set: SettingsEdit['set']): Promise<void> {
  await api.updateSettings({ digest: (await api.getSettings()).digest, set })
}

function answered<Answer>(answer: Answer | null): Answer {
  if (answer === null) throw cancelledByUser()
  return answer
}
