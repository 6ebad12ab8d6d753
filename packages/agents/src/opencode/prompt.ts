import { randomBytes } from 'node:crypto'
import type { AssistantMessage, FilePartInput, Model, TextPartInput } from '@opencode-ai/sdk/v2/client'
import { PLAN_MODE, readSlash, TenutoError } from '@tenuto/contracts'
import { attachmentText, base64, isModelImage, unsupportedAttachment } from '../attachments.ts'
import type { SessionRequest, Turn } from '../backend.ts'
import { requireChoice } from '../choices.ts'
import type { PromptAttachment } from '../session.ts'
import { THROW } from './client.ts'
import type { Folder } from './folder.ts'

export interface PreparedPrompt {
  id: string
  /** The opencode agent that takes it. */
  mode: string | undefined
  /** Resolves when the turn is over, with its last message. */
  send(): Promise<AssistantMessage>
}

/** Throws `unknown_model`, `unknown_mode` or `unsupported_attachment`. */
export function preparePrompt(
  turn: Turn,
  { agent, spec, guide }: SessionRequest,
  folder: Folder,
  sessionID: string,
): PreparedPrompt {
  const { client, directory, offer } = folder
  const usualMode = offer.modes.find(({ id }) => spec.access === 'read_only' && id === 'plan') ?? offer.modes[0]
  const lacksPlan = turn.mode === PLAN_MODE && !offer.modes.some(({ id }) => id === PLAN_MODE)
  const wantedMode = spec.access === 'read_only' ? agent.readOnly.mode : !lacksPlan && turn.mode
  const mode = wantedMode ? requireChoice(agent.name, 'mode', offer.modes, wantedMode) : usualMode?.id
  const modeModel = folder.agents.find(({ name }) => name === mode)?.model
  // Left to itself, opencode would keep to the model of the turn before.
  const usualModel = modeModel ? `${modeModel.providerID}/${modeModel.modelID}` : offer.default_model
  const wantedModel = turn.model ?? usualModel
  const modelId = wantedModel === null ? undefined : requireChoice(agent.name, 'model', offer.models, wantedModel)
  const files = turn.attachments.map((file) => filePart(file, folder, modelId))
  const id = messageId()
  const common = { directory, sessionID, messageID: id, agent: mode }

  async function send(): Promise<AssistantMessage> {
    const command = readSlash(turn.text)
    if (command && offer.commands.some(({ name }) => name === command.typed)) {
      const call = { ...common, command: command.typed, arguments: command.rest, model: modelId, parts: files }
      return (await client.session.command(call, THROW)).data.info
    }
    const known = folder.models.get(modelId ?? '')
    if (command?.typed === 'compact' && !turn.preamble) return summarise(folder, sessionID, known)
    const model = known && { providerID: known.providerID, modelID: known.id }
    const parts = [...textParts(turn.preamble && `${turn.preamble}\n\n`), ...files, ...textParts(turn.text)]
    const system = [await guide(), turn.system].filter(Boolean).join('\n\n') || undefined
    return (await client.session.prompt({ ...common, model, system, parts }, THROW)).data.info
  }

  return { id, mode, send }
}

/** `/compact` is a call of its own. It needs a model, and with none chosen takes that of the last reply. */
async function summarise({ client, directory }: Folder, sessionID: string, model?: Model): Promise<AssistantMessage> {
  const lastReply = async (): Promise<AssistantMessage> => {
    const { data } = await client.session.messages({ directory, sessionID, limit: 8 }, THROW)
    const reply = data.map(({ info }) => info).findLast((info) => info.role === 'assistant')
    if (reply) return reply
    throw new TenutoError('agent_error', 'opencode has nothing to compact in this session yet.')
  }
  const before = await lastReply()
  const chosen = { providerID: model?.providerID ?? before.providerID, modelID: model?.id ?? before.modelID }
  await client.session.summarize({ directory, sessionID, ...chosen }, THROW)
  return lastReply()
}

function textParts(text: string | null): TextPartInput[] {
  return text ? [{ type: 'text', text }] : []
}

function filePart(file: PromptAttachment, folder: Folder, modelId: string | undefined): FilePartInput {
  const text = attachmentText(file)
  const [mime, data] = text === null ? [file.mediaType, file.data] : ['text/plain', Buffer.from(text)]
  const kind = mime === 'application/pdf' ? 'pdf' : (mime.split('/')[0] ?? '')
  const takes: Record<string, boolean> = folder.models.get(modelId ?? '')?.capabilities.input ?? {
    image: true,
    pdf: true,
  }
  const isTaken = kind !== 'text' && takes[kind] && (kind !== 'image' || isModelImage(file))
  if (text === null && !isTaken) throw unsupportedAttachment(file, modelId ?? 'opencode')
  return { type: 'file', mime, filename: file.name, url: `data:${mime};base64,${base64(data)}` }
}

/** opencode orders messages by id, so this has the form of its own: the time in six bytes, then a random tail. */
function messageId(): string {
  const time = BigInt.asUintN(48, BigInt(Date.now()) * 0x1000n)
  return `msg_${time.toString(16).padStart(12, '0')}${randomBytes(7).toString('hex')}`
}
