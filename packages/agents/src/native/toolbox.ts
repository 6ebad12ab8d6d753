import { z } from 'zod'
import type { ContextWindow } from './context-window.ts'
import type { ToolOffer } from './model/call.ts'
import { ABOUT_SCHEMA } from './model/quirks.ts'
import { isGemini, type ModelChoice } from './providers.ts'
import { cutToTokens, tokensOf } from './tokens.ts'
import { geminiSchema, plainSchema } from './tools/schema.ts'
import { defineTool, type Tool } from './tools/tool.ts'

const MOST_OFFERED = { 'openai-chat': 128, 'openai-responses': 128, google: 512, anthropic: Number.POSITIVE_INFINITY }
/** Of the window, for the tools of MCP servers. */
const SERVED_SHARE = 0.25
const MOST_FOUND = 5
const INDEX_TOKENS = 400
const DESCRIPTION_TOKENS = 600
const TOO_MANY =
  /too many (tools|functions)|tools.{0,40}(too long|maximum|at most)|(maximum|at most).{0,40}(tools|function)/i
/** Groq checks the model's call against the schema, and blames the request. */
const BAD_CALL = /tool_use_failed|tool call validation/i
const NO_TOOLS =
  /not support (tool|function)|support tool use|tools? .{0,30}not supported|tools.{0,20}requires --jinja|enable-auto-tool-choice/i

/**
 * A turn's tools, and which of them a request offers. When those of MCP servers are too many for the provider or for
 * the window, the model is given a search that brings in the ones it needs.
 */
export class Toolbox {
  /** All that may be called, offered or not. */
  readonly tools: Tool[]
  readonly #own: Tool[]
  readonly #served: Tool[]
  readonly #search: Tool
  readonly #offers = new Map<Tool, ToolOffer & { tokens: number }>()
  #isRefused = false

  constructor(
    tools: Tool[],
    private readonly window: ContextWindow,
    private readonly warn: (code: string, text: string) => void,
  ) {
    this.#own = tools.filter(({ server }) => !server)
    this.#served = tools.filter(({ server }) => server)
    this.#search = searchTool(this.#served, (query) => this.#find(query))
    this.tools = this.#served.length > 0 ? [...tools, this.#search] : tools
  }

  offered(): (ToolOffer & { tokens: number })[] {
    if (this.#isRefused) return []
    const served = this.#usable()
    const { choice, usable, tools: history } = this.window
    const room = {
      count: Math.min(MOST_OFFERED[choice.provider.api], history.most) - this.#own.length,
      tokens: usable * SERVED_SHARE,
    }
    const isWithin = served.length === 0 || (served.length <= room.count && this.#tokensOf(served) <= room.tokens)
    const shown = isWithin ? served : [this.#search, ...this.#choose(served, { ...room, count: room.count - 1 })]
    return [...this.#own, ...shown].map((tool) => this.#offerOf(tool))
  }

  /** Changes the offer after a provider has refused `sent` with these words. False if nothing is left to change. */
  adapt(words: string, sent: ToolOffer[]): boolean {
    const served = this.#served.filter((tool) => sent.some(({ name }) => name === tool.name))
    if (served.length > 0 && TOO_MANY.test(words) && !/tools(\.|\[)\d/.test(words)) {
      this.window.tools.most = Math.floor(sent.length / 2)
      return true
    }
    if (served.length > 0 && ABOUT_SCHEMA.test(words) && !BAD_CALL.test(words)) {
      const index = /(?:declarations|tools(?!\[\d+\]\.function_?d))[.[](\d+)/i.exec(words)?.[1]
      const quoted = new Set(words.match(/[\w-]+/g))
      const named = served.filter(({ name }) => quoted.has(name) || name === sent[Number(index)]?.name)
      for (const tool of named.length > 0 ? named : served) this.#refuse(tool)
      this.#reportLeftOut(named.length > 0 ? named : served)
      return true
    }
    if (sent.length === 0 || !NO_TOOLS.test(words)) return false
    this.#isRefused = true
    this.warn('no_tools', withoutTools(this.window.choice))
    return true
  }

  #usable(): Tool[] {
    return this.#served.filter((tool) => this.#refusalsOf(tool) < 2)
  }

  #refusalsOf({ name }: Tool): number {
    return this.window.tools.refusals.get(name) ?? 0
  }

  #refuse(tool: Tool): void {
    this.window.tools.refusals.set(tool.name, this.#refusalsOf(tool) + 1)
    this.#offers.delete(tool)
  }

  #reportLeftOut(tools: Tool[]): void {
    const names = tools.filter((tool) => this.#refusalsOf(tool) === 2).map(({ name }) => name)
    if (names.length === 0) return
    this.warn('mcp_failed', `${this.window.choice.ref} refuses these tools, which are left out: ${names.join(', ')}.`)
  }

  /** What was found last, then whole servers from the smallest up, while half the room stays free for what is found. */
  #choose(served: Tool[], room: { count: number; tokens: number }): Tool[] {
    const chosen = new Set<Tool>()
    let tokens = 0
    const add = (tools: Tool[], share: number): void => {
      const fresh = tools.filter((tool) => !chosen.has(tool))
      const more = this.#tokensOf(fresh)
      if (chosen.size + fresh.length > room.count * share || tokens + more > room.tokens * share) return
      for (const tool of fresh) chosen.add(tool)
      tokens += more
    }
    const byName = new Map(served.map((tool) => [tool.name, tool]))
    for (const name of [...this.window.tools.found].reverse()) add([byName.get(name) ?? []].flat(), 1)
    for (const tools of byServer(served).sort((a, b) => a.length - b.length)) add(tools, 0.5)
    return served.filter((tool) => chosen.has(tool))
  }

  #find(query: string): Tool[] {
    const best = rank(this.#usable(), query).slice(0, MOST_FOUND)
    const { found } = this.window.tools
    for (const { name } of best.toReversed()) {
      found.delete(name)
      found.add(name)
    }
    return best
  }

  #tokensOf(tools: Tool[]): number {
    return tools.reduce((total, tool) => total + this.#offerOf(tool).tokens, 0)
  }

  #offerOf(tool: Tool): ToolOffer & { tokens: number } {
    const known = this.#offers.get(tool)
    if (known) return known
    const { name } = tool
    let { description, parameters } = tool
    const isHuge = tool.server && tokensOf([description, parameters]) > this.window.usable * SERVED_SHARE
    if (isHuge || this.#refusalsOf(tool) > 0) {
      description = cutToTokens(`${description}\n\nIts arguments: ${JSON.stringify(parameters)}`, DESCRIPTION_TOKENS)
      parameters = plainSchema(parameters)
    } else if (isGemini(this.window.choice.id)) parameters = geminiSchema(parameters)
    const tokens = tokensOf({ type: 'function', function: { name, description, parameters } })
    const offer = { name, description, parameters, tokens }
    this.#offers.set(tool, offer)
    return offer
  }
}

export function withoutTools({ ref }: ModelChoice): string {
  const remedy = 'Choose a model that calls tools, or give its server a chat template for them.'
  return `${ref} takes no tools, so it answers from the chat alone. ${remedy}`
}

function searchTool(served: Tool[], find: (query: string) => Tool[]): Tool {
  const servers = byServer(served).map((tools) => `${tools[0]?.server} (${tools.length})`)
  const names = cutToTokens(served.map(({ name }) => name).join(' '), INDEX_TOKENS, '…')
  return defineTool({
    name: 'tool_search',
    kind: 'search',
    description: `Find more tools, which you can then call. These servers have some: ${servers.join(', ')}. Among them: ${names}`,
    input: z.object({ query: z.string().describe("A tool's name, or words for what it should do") }),
    title: ({ query }) => `Search tools for ${query}`,
    async run({ query }): Promise<string> {
      const lines = find(query).map(({ name, description }) => `${name}: ${description.slice(0, 200)}`)
      return lines.length > 0 ? `You can now call:\n${lines.join('\n')}` : 'No tool matches. Try other words.'
    },
  })
}

/** The tools that match, best first. A rare word counts for more, and so does one in the name. */
function rank(tools: Tool[], query: string): Tool[] {
  const scored = tools.map((tool) => ({
    tool,
    name: wordsOf(tool.name),
    description: wordsOf(tool.description),
    score: query.split(/[^\w-]+/).includes(tool.name) ? 1000 : 0,
  }))
  for (const word of wordsOf(query)) {
    const holders = scored.filter(({ name, description }) => name.has(word) || description.has(word))
    for (const each of holders)
      each.score += (each.name.has(word) ? 3 : 1) * Math.log(1 + tools.length / holders.length)
  }
  return scored
    .filter(({ score }) => score > 0)
    .sort((a, b) => b.score - a.score)
    .map(({ tool }) => tool)
}

function wordsOf(text: string): Set<string> {
  const spaced = text.replace(/([a-z])([A-Z])/g, '$1 $2').toLowerCase()
  return new Set(spaced.match(/\p{Script=Han}|[\p{L}\p{N}]+/gu)?.map((word) => word.replace(/(?<=..)s$/, '')))
}

function byServer(tools: Tool[]): Tool[][] {
  const servers = new Set(tools.map(({ server }) => server))
  return [...servers].map((server) => tools.filter((tool) => tool.server === server))
}
