import { type AgentInfo, type Config, derived, type Logger } from '@tenuto/contracts'
import type { Sandbox } from '@tenuto/sandbox'
import { abortable } from '../abortable.ts'
import type { AgentBackend, BackendSession, SessionRequest } from '../backend.ts'
import { isContained } from '../container/choice.ts'
import type { AgentDefinition } from '../definitions.ts'
import { Discovery } from './model/discovery.ts'
import { Models } from './models.ts'
import { HOW_TO_ADD_PROVIDER } from './providers.ts'
import { shellOf } from './settings.ts'

const COMMANDS = [{ name: 'compact', description: 'Summarise the chat so far; every message is kept' }]

/** The built-in agent. It runs in the daemon, which loads its code and the AI SDK only for a first session. */
export function createNativeBackend(config: Config, home: string, sandbox: Sandbox, logger: Logger): AgentBackend {
  const current = derived(
    () => [config.providers],
    () => {
      const models = new Models(config)
      return { models, discovery: new Discovery(models.providers, logger) }
    },
  )
  return {
    async ensureSession(request: SessionRequest): Promise<BackendSession> {
      const { models, discovery } = current()
      const starting = Promise.all([
        import('./session.ts'),
        discovery.choices(),
        // With no default, a turn that names no model is told why.
        request.agent.model ?? discovery.defaultModel().catch(() => null),
      ])
      const [{ NativeSession }, choices, default_model] = await abortable(starting, request.signal)
      const offer = { models: choices, modes: [], commands: COMMANDS, default_model }
      return new NativeSession({ home, sandbox, models, discovery }, request, offer)
    },
    describe(agent: AgentDefinition): Partial<AgentInfo> {
      const { state, problem: refusal } = shellOf(agent, sandbox)
      const problem = isContained(agent, sandbox) ? sandbox.containers.problem : refusal
      const available = current().models.providers.size > 0
      return {
        available,
        commands: COMMANDS,
        install: HOW_TO_ADD_PROVIDER,
        guarded: state !== 'unsandboxed',
        shell: state,
        read_only: 'tools',
        ...(available && problem && { warning: problem }),
      }
    },
    checkModel: (model) => void current().models.choose(model),
    dispose: () => Promise.resolve(),
  }
}
