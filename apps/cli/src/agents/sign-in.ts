import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { setTimeout as sleep } from 'node:timers/promises'
import type { Api } from '@tenuto/client'
import {
  type AgentInfo,
  findAgent,
  isTroubled,
  messageOf,
  type SignIn,
  type SignInMethod,
  TenutoError,
} from '@tenuto/contracts'
import type { Invocation } from '../action.ts'
import { connect } from '../connection/connect.ts'
import { everyItem } from '../connection/pages.ts'
import { UsageError } from '../terminal/failure.ts'
import { color, note, report, success } from '../terminal/output.ts'
import { printable } from '../terminal/printable.ts'
import { canAsk, cancelledByUser, choose } from '../terminal/prompts.ts'

const POLL_MS = 1000

export async function signIn(invocation: Invocation, typed: string, { method }: { method?: string }): Promise<void> {
  const { api } = await connect(invocation)
  const before = await api.getAgent({ name: typed })
  const { name } = before
  const method_id = method ?? (await pickMethod(invocation, before)).id
  const { terminal, ...begun } = await api.signInAgent({ name, method_id })
  if (terminal) await runInTerminal(invocation, terminal)
  const agent = terminal ? await api.getAgent({ name }) : await waitForUser(api, begun)
  if (isTroubled(agent))
    throw new TenutoError(agent.status === 'failing' ? 'agent_error' : 'agent_auth_required', agent.reason ?? '')
  report(invocation, agent, (shown) => success(`${shown.name} is signed in.`))
}

async function pickMethod(invocation: Invocation, agent: AgentInfo): Promise<SignInMethod> {
  const { name, sign_in_methods: methods, sign_in, reason } = agent
  const [first] = methods
  if (!agent.available) throw new TenutoError('agent_unavailable', reason ?? '')
  if (!first) {
    const remedy = reason ?? (sign_in ? `Run: ${sign_in}` : 'Use its own settings or command line.')
    throw new TenutoError('invalid_state', `${name} offers no way to sign in through Tenuto. ${remedy}`)
  }
  if (methods.length === 1) return first
  if (!canAsk(invocation)) throw new UsageError(`Pass --method with one of ${methods.map(({ id }) => id).join(', ')}.`)
  const options = methods.map((value) => ({ value, label: value.name, hint: value.description }))
  const chosen = await choose(`How should ${name} sign in?`, options)
  if (!chosen) throw cancelledByUser()
  return chosen
}

async function runInTerminal(
  invocation: Invocation,
  { command, args, env }: NonNullable<SignIn['terminal']>,
): Promise<void> {
  const line = [command, ...args].join(' ')
  if (!canAsk(invocation)) throw new UsageError(`That way to sign in needs a terminal, in which it runs: ${line}`)
  note(color.dim(`Running ${printable(line)}. Leave it once you are signed in.`))
  // Not in the current folder, whose settings for the agent may not be trusted.
  const child = spawn(command, args, { cwd: env.HOME, env: { ...process.env, ...env }, stdio: 'inherit' })
  const [code] = await once(child, 'exit').catch((error) => {
    throw new TenutoError('command_failed', `Could not run ${command}: ${messageOf(error)}`)
  })
  if (code !== 0) throw new TenutoError('agent_auth_required', `${line} did not finish the sign-in. Try it again.`)
}

/** The list starts no agent, so it keeps the reason of a sign-in that failed. */
async function waitForUser(api: Api, begun: AgentInfo): Promise<AgentInfo> {
  let agent = begun
  let shown = ''
  while (agent.signing_in) {
    const text = [agent.signing_in.message, agent.signing_in.url].filter(Boolean).join('\n')
    if (text !== shown) note(printable(text))
    shown = text
    await sleep(POLL_MS)
    agent = findAgent(await everyItem(api.listAgents), agent.name) ?? (await api.getAgent({ name: agent.name }))
  }
  return agent
}
