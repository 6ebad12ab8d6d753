import type * as acp from '@agentclientprotocol/sdk'
import { DEFAULT_MAX_MESSAGE_BYTES } from '@agentclientprotocol/sdk'
import { readSlash, TenutoError } from '@tenuto/contracts'
import { attachmentText, base64, describeBytes, isModelImage, unsupportedAttachment } from '../attachments.ts'
import type { AgentDefinition } from '../definitions.ts'
import type { Prompt, PromptAttachment } from '../session.ts'

const ENVELOPE_BYTES = 4096

/** The user's text comes last, unless it is a slash command. Throws `unsupported_attachment` or `too_large`. */
export function promptBlocks(
  prompt: Prompt,
  agent: AgentDefinition,
  takes: acp.PromptCapabilities,
): acp.ContentBlock[] {
  const files = prompt.attachments.flatMap((file): acp.ContentBlock[] => {
    const block = attachmentBlock(file, agent, takes)
    const isBlob = block.type === 'resource' && 'blob' in block.resource
    return isBlob ? [{ type: 'text', text: `${describeBytes(file)}\n\n` }, block] : [block]
  })
  const text: acp.ContentBlock = { type: 'text', text: prompt.text }
  if (files.length > 0) checkSize([prompt.preamble, files, text], agent)
  if (prompt.preamble) return [{ type: 'text', text: `${prompt.preamble}\n\n` }, ...files, text]
  return readSlash(prompt.text) ? [text, ...files] : [...files, text]
}

/** An agent that is built on ACP's SDK quits, without a word, at a longer line. */
function checkSize(content: unknown, agent: AgentDefinition): void {
  if (Buffer.byteLength(JSON.stringify(content)) + ENVELOPE_BYTES <= DEFAULT_MAX_MESSAGE_BYTES) return
  const message = `With its attachments this message is over the 32 MiB that ${agent.name} can read. Send fewer at a time.`
  throw new TenutoError('too_large', message)
}

function attachmentBlock(
  file: PromptAttachment,
  agent: AgentDefinition,
  takes: acp.PromptCapabilities,
): acp.ContentBlock {
  const uri = `attachment:///${encodeURIComponent(file.name)}`
  const mimeType = file.mediaType
  const text = attachmentText(file)
  if (text !== null) {
    if (takes.embeddedContext) return { type: 'resource', resource: { uri, mimeType: 'text/plain', text } }
    return { type: 'text', text: `<attachment name=${JSON.stringify(file.name)}>\n${text}\n</attachment>\n\n` }
  }
  // Most providers refuse a TIFF or a BMP, and would go on refusing the session that holds it.
  const takesAnyImage = agent.preset === null || agent.preset.takesBinaryFiles
  const isImage = takesAnyImage ? mimeType.startsWith('image/') : isModelImage(file)
  if (isImage && takes.image) return { type: 'image', mimeType, data: base64(file.data) }
  if (mimeType.startsWith('audio/') && takes.audio) return { type: 'audio', mimeType, data: base64(file.data) }
  // Some known agents accept a binary resource and then drop it without a word. The others pass it to their model.
  const suitsModel = /^(application\/pdf$|video\/)/.test(mimeType)
  const passesBinary = takes.embeddedContext && (agent.preset === null || (agent.preset.takesBinaryFiles && suitsModel))
  if (passesBinary && !/^(image|audio)\//.test(mimeType)) {
    return { type: 'resource', resource: { uri, mimeType, blob: base64(file.data) } }
  }
  throw unsupportedAttachment(file, agent.name)
}
