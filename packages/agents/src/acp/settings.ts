import type * as acp from '@agentclientprotocol/sdk'
import type { Choice } from '@tenuto/contracts'
import { z } from 'zod'

const Described = z.object({ name: z.string(), description: z.string().nullish() })
const Option = Described.extend({ value: z.string() })
const Select = z.object({
  id: z.string(),
  category: z.string().nullish(),
  currentValue: z.string(),
  options: z.array(z.union([Option, z.object({ options: z.array(Option) })])),
})
const Modes = z.object({ currentModeId: z.string(), availableModes: z.array(Described.extend({ id: z.string() })) })
const Models = z.object({
  currentModelId: z.string(),
  availableModels: z.array(Described.extend({ modelId: z.string() })),
})
const Reported = z.object({
  configOptions: z.array(Select.nullable().catch(null)).catch([]),
  modes: Modes.nullable().catch(null),
  models: Models.nullable().catch(null),
})

/** A session's mode or model. Agents offer each as a config option, or through an older method of its own. */
export class Setting {
  choices: Choice[] = []
  current: string | null = null
  /** What the session had when it opened. */
  initial: string | null = null
  #configId: string | null = null

  constructor(private readonly kind: 'mode' | 'model') {}

  /** Takes what a response or an update says about this setting, if anything. */
  read(message: unknown): void {
    const { configOptions = [], modes, models } = Reported.safeParse(message).data ?? {}
    const select =
      configOptions.find((option) => option?.category === this.kind) ??
      configOptions.find((option) => option?.id === this.kind)
    if (select) {
      const options = select.options.flatMap((option) => ('options' in option ? option.options : [option]))
      this.#configId = select.id
      this.current = select.currentValue
      this.choices = options.map((option) => choiceOf(option.value, option))
    } else if (this.kind === 'mode' && modes) {
      this.current = modes.currentModeId
      this.choices = modes.availableModes.map((mode) => choiceOf(mode.id, mode))
    } else if (this.kind === 'model' && models) {
      this.current = models.currentModelId
      this.choices = models.availableModels.map((model) => choiceOf(model.modelId, model))
    } else return
    this.initial ??= this.current
  }

  offers(id: string | undefined): id is string {
    return this.choices.some((choice) => choice.id === id)
  }

  /** Costs no round trip when nothing changes. */
  async select(agent: acp.ClientContext, sessionId: string, id: string | null): Promise<void> {
    if (id === null || id === this.current) return
    if (this.#configId !== null) {
      await agent.request('session/set_config_option', { sessionId, configId: this.#configId, value: id })
    } else if (this.kind === 'mode') {
      await agent.request('session/set_mode', { sessionId, modeId: id })
    } else {
      await agent.request('session/set_model', { sessionId, modelId: id })
    }
    this.current = id
  }
}

function choiceOf(id: string, { name, description }: z.infer<typeof Described>): Choice {
  return { id, name, ...(description && { description }) }
}
