import type * as acp from '@agentclientprotocol/sdk'
import { Client } from '@modelcontextprotocol/sdk/client/index.js'
import { StreamableHTTPClientTransport } from '@modelcontextprotocol/sdk/client/streamableHttp.js'
import { OWN_SERVER } from '../own-tools.ts'
import { type Change, changes, edited } from './changes.ts'
import { readFile } from './lines.ts'
import { demoPrompts } from './setup.ts'
import type { Stage } from './stage.ts'

const PERSONA = /^# You are the (.+)$/m
const TASK = /^# Your task$/m
/** A flow lists the sections that it wants as `- Name: what goes in it`. */
const WANTED_SECTION = /^- ([A-Z][^:\n]*):/gm

const CONFLICT = /^Between conflict markers/m
const LISTED_FILE = /^- (.+)$/gm
const MARKED = /^<{7} .*\n([\s\S]*?)(?:^\|{7}.*\n[\s\S]*?)?^={7}\r?\n([\s\S]*?)^>{7} .*\n?/gm

const VERDICT_TOOL = 'submit_review'
const LIMITER = 'src/rate-limit.js'

/** Picks the scene for a prompt, and plays it. */
export async function play(stage: Stage, text: string, isReadOnly: boolean): Promise<void> {
  if (isReadOnly) return TASK.test(text) ? playStep(stage, text) : playQuestion(stage)
  if (CONFLICT.test(text)) return playConflict(stage, text)
  const change = changes.find(({ cue }) => cue.test(text))
  if (change) return playChange(stage, change)
  const prompts = Object.values(demoPrompts).map(({ agent, text }, index) => `${index + 1}. To \`${agent}\`: ${text}`)
  await stage.say(`${stage.lines('help')}\n\n${prompts.join('\n')}`)
}

async function playChange(stage: Stage, { name, reads, steps, untested }: Change): Promise<void> {
  const edits = steps.flatMap((step) => step.edits)
  if (edits.some((edit) => edited(edit, readFile(stage.cwd, edit.file)) === null)) {
    const isMissing = reads.some((file) => readFile(stage.cwd, file) === null)
    return stage.say((isMissing && stage.lines(`${name}: nothing`)) || stage.lines('done'))
  }
  await stage.think(stage.lines(`${name}: thought`))
  for (const file of reads) await stage.read(file)
  await stage.say(`${stage.lines(`${name}: opening`)}\n\n`)
  const plan = [...steps.map(({ title }) => title), ...(untested ? [] : ['Run the tests'])]
  for (const [index, step] of steps.entries()) {
    await stage.plan(plan, index)
    for (const edit of step.edits) {
      const text = edited(edit, readFile(stage.cwd, edit.file))
      if (text === null) return stage.say(stage.lines('done'))
      if (!(await stage.write(edit.file, text))) return stage.say(stage.lines('edits: refused'))
    }
  }
  await stage.plan(plan, steps.length)
  if (untested) return stage.say(stage.lines(`${name}: closing`))
  const outcome = await stage.runTests()
  if (outcome === 'passed') await stage.plan(plan, plan.length)
  await stage.say([stage.lines(`tests: ${outcome}`), stage.lines(`${name}: closing`)].filter(Boolean).join('\n\n'))
}

/** A script cannot weigh two sides, so it keeps both, and the tests say whether that works. */
async function playConflict(stage: Stage, request: string): Promise<void> {
  for (const [, file = ''] of request.matchAll(LISTED_FILE)) {
    const marked = readFile(stage.cwd, file) ?? ''
    const settled = marked.replace(MARKED, '$1$2')
    if (settled !== marked && !(await stage.write(file, settled))) return stage.say(stage.lines('edits: refused'))
  }
  const outcome = await stage.runTests()
  await stage.say([stage.lines('conflict'), stage.lines(`tests: ${outcome}`)].filter(Boolean).join('\n\n'))
}

async function playQuestion(stage: Stage): Promise<void> {
  await stage.read('src/links.js')
  await stage.say(['read-only', 'The map', 'Cause'].map((name) => stage.lines(name)).join('\n\n'))
}

async function playStep(stage: Stage, prompt: string): Promise<void> {
  const [opening = '', task = ''] = prompt.split(TASK)
  const persona = PERSONA.exec(opening)?.[1] ?? 'explorer'
  const label = stage.lines('label')
  if (persona === 'editor' && task.includes(label)) return stage.say(task.slice(task.indexOf(label)).trim())
  for (const file of ['src/routes.js', 'src/links.js']) await stage.read(file)
  const body = persona === 'synthesiser' ? report(stage, task.split(label)[0] ?? '') : stage.lines(persona)
  await stage.say(`${label}\n\n${body.replace(/^### /gm, '## ') || stage.lines('nothing')}`)
}

/** Each section that the task asks for and the script has, with no text under two headings. */
function report(stage: Stage, task: string): string {
  const headings = new Map<string, string>()
  for (const [, name = ''] of task.matchAll(WANTED_SECTION)) {
    const text = stage.lines(name)
    if (text && !headings.has(text)) headings.set(text, name)
  }
  return [...headings].map(([text, name]) => `## ${name}\n\n${text}`).join('\n\n') || stage.lines('Summary')
}

export function asksForVerdict(prompt: string): boolean {
  return prompt.includes(`calling the tool \`${VERDICT_TOOL}\``)
}

/** The review gate's scene. The script knows one fault: a rate limiter that keeps its finished windows. */
export async function playVerdict(stage: Stage, servers: acp.McpServer[]): Promise<void> {
  const limiter = readFile(stage.cwd, LIMITER)
  if (limiter !== null) await stage.read(LIMITER)
  const leaks = limiter !== null && !limiter.includes('#windows.delete')
  const reason = stage.lines(leaks ? 'review: opening' : 'gate: approved') || stage.lines('gate: missing')
  await stage.say(reason)
  await submitVerdict(
    servers,
    leaks
      ? { outcome: 'rejected', reason, missing_work: [stage.lines('gate: missing')] }
      : { outcome: 'approved', reason },
  )
}

async function submitVerdict(servers: acp.McpServer[], verdict: Record<string, unknown>): Promise<void> {
  const server = servers.find(({ name }) => name === OWN_SERVER)
  if (!server || !('url' in server)) throw new Error(`This session was not given the MCP server "${OWN_SERVER}".`)
  const headers = Object.fromEntries(server.headers.map(({ name, value }) => [name, value]))
  const client = new Client({ name: 'tenuto-demo', version: '1' })
  await client.connect(new StreamableHTTPClientTransport(new URL(server.url), { requestInit: { headers } }))
  try {
    const { isError, content } = await client.callTool({ name: VERDICT_TOOL, arguments: verdict })
    if (isError) throw new Error(`The verdict was refused: ${JSON.stringify(content)}`)
  } finally {
    await client.close()
  }
}
