import type * as acp from '@agentclientprotocol/sdk'
import { readSlash } from '@tenuto/contracts'
import { attachmentText, base64, describeBytes, unsupportedAttachment } from '../attachments.ts'
import type { AgentDefinition } from '../definitions.ts'
import type { Prompt, PromptAttachment } from '../session.ts'

/** The user's text comes last, unless it is a slash command. Throws `unsupported_attachment`. */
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
  if (prompt.preamble) return [{ type: 'text', text: `${prompt.preamble}\n\n` }, ...files, text]
  return readSlash(prompt.text) ? [text, ...files] : [...files, text]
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
  if (mimeType.startsWith('image/') && takes.image) return { type: 'image', mimeType, data: base64(file.data) }
  if (mimeType.startsWith('audio/') && takes.audio) return { type: 'audio', mimeType, data: base64(file.data) }
  // Some known agents accept a binary resource and then drop it without a word. The others pass it to their model.
  const suitsModel = /^(application\/pdf$|video\/)/.test(mimeType)
  const passesBinary = takes.embeddedContext && (agent.preset === null || (agent.preset.takesBinaryFiles && suitsModel))
  if (passesBinary && !/^(image|audio)\//.test(mimeType)) {
    return { type: 'resource', resource: { uri, mimeType, blob: base64(file.data) } }
  }
  throw unsupportedAttachment(file, agent.name)
}
