import fs from 'node:fs'
import path from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import type { PermissionRequest, QuestionRequest } from '@opencode-ai/sdk/v2/client'
import type { PermissionAsk, PermissionOption } from '@tenuto/contracts'
import { isWithin } from '@tenuto/sandbox'
import { z } from 'zod'
import { askQuestions, type Turn } from '../backend.ts'
import type { SessionSpec } from '../session.ts'
import { THROW } from './client.ts'
import type { Folder } from './folder.ts'
import { ownVerdict } from './rules.ts'
import { diffOf, patchDiffs, patchedPaths, toolKind } from './tool-parts.ts'

/** opencode's own "always" would hold for the folder's other sessions too, so it is never offered. */
const OPTIONS: PermissionOption[] = [
  { id: 'once', kind: 'allow_once', name: 'Allow' },
  { id: 'reject', kind: 'reject_once', name: 'Reject' },
]
const UNSEEN_WAIT_MS = 20
const Text = z.string().optional().catch(undefined)
const Metadata = z.object({ command: Text, filepath: Text, diff: Text, url: Text })

export interface AskingTool {
  name: string
  input: unknown
}

const MOST_LINKS = 40

/** Takes one turn's permission requests and questions to the user, each once, and the answers back. */
export class Requests {
  readonly #seen = new Set<string>()
  readonly #undecided = new Set<Promise<unknown>>()

  constructor(
    private readonly turn: Turn,
    private readonly folder: Folder,
    private readonly spec: SessionSpec,
  ) {}

  /** `mode` is the opencode agent that asks. */
  async permission(request: PermissionRequest, mode: string | undefined, tool: AskingTool | undefined): Promise<void> {
    if (!this.#isNew(request.id)) return
    const { client, directory } = this.folder
    const decision = this.#allow(request, mode, tool)
    this.#undecided.add(decision)
    if (await decision.finally(() => this.#undecided.delete(decision))) return
    await this.#waitForOthers(request)
    const message = 'This was not allowed. Go on without it, or say what you need.'
    await client.permission.reply({ directory, requestID: request.id, reply: 'reject', message }, THROW)
  }

  async question({ id, questions }: QuestionRequest): Promise<void> {
    if (!this.#isNew(id)) return
    const { client, directory } = this.folder
    const asked = questions.map(({ question, header, options, multiple }) => ({
      question,
      header,
      choices: options,
      multiple: multiple ?? false,
    }))
    const answers = await askQuestions(this.turn, asked[0]?.question ?? 'A question', asked)
    if (typeof answers === 'string') await client.question.reject({ directory, requestID: id }, THROW)
    else await client.question.reply({ directory, requestID: id, answers }, THROW)
  }

  /** Replies if the request is allowed, and says whether it was. */
  async #allow(request: PermissionRequest, mode?: string, tool?: AskingTool): Promise<boolean> {
    const { client, directory, agents } = this.folder
    const own = ownVerdict(agents.find(({ name }) => name === mode)?.permission ?? [], request)
    // A request's patterns are from the top of the repo, wherever the session started.
    const ask = askOf(request, tool, this.spec.cwd)
    if (own === 'deny' || this.#leavesBounds(ask)) return false
    // Such as the folder in which opencode keeps a long tool output.
    const isOwnFolder = own === 'allow' && request.permission === 'external_directory'
    if (!isOwnFolder && (await this.turn.ask(ask)).optionId !== 'once') return false
    // A link may have changed while the request waited.
    if (this.#leavesBounds(ask)) return false
    await client.permission.reply({ directory, requestID: request.id, reply: 'once' }, THROW)
    return true
  }

  /** A command needs no such check, since its shell cannot get there. */
  #leavesBounds({ kind, paths = [] }: PermissionAsk): boolean {
    return kind !== 'execute' && paths.some((file) => isOutOfBounds(file, this.spec))
  }

  /** One refusal makes opencode refuse every open request of the session, so the others are decided first. */
  async #waitForOthers({ sessionID }: PermissionRequest): Promise<void> {
    const { client, directory } = this.folder
    for (;;) {
      await Promise.allSettled(this.#undecided)
      const open = (await client.permission.list({ directory }, THROW)).data
      const hasUnseen = open.some((other) => other.sessionID === sessionID && !this.#seen.has(other.id))
      if (!hasUnseen && this.#undecided.size === 0) return
      await sleep(UNSEEN_WAIT_MS, undefined, { signal: this.turn.signal })
    }
  }

  #isNew(id: string): boolean {
    return !this.#seen.has(id) && Boolean(this.#seen.add(id))
  }
}

function askOf(request: PermissionRequest, tool: AskingTool | undefined, cwd: string): PermissionAsk {
  const { permission, patterns, metadata } = request
  const { command, filepath, diff, url } = Metadata.safeParse(metadata).data ?? {}
  const ask = {
    ...(request.tool && { tool_call_id: request.tool.callID }),
    ...(tool && { input: tool.input }),
    kind: toolKind(permission),
    options: OPTIONS,
  }
  if (permission === 'bash') return { ...ask, title: command ?? patterns.join('; '), ...(command && { command }) }
  if (permission === 'external_directory') {
    const paths = filepath ? [filepath] : patterns.map((pattern) => path.dirname(pattern))
    const kind = toolKind(tool?.name ?? '')
    return { ...ask, kind, title: `Reach outside the worktree: ${paths.join(', ')}`, paths }
  }
  if (permission === 'edit') {
    const patched = patchedPaths(metadata)
    const paths =
      patched.length > 0 ? patched : (filepath ? [filepath] : patterns).map((file) => path.resolve(cwd, file))
    const diffs = patched.length > 0 ? patchDiffs(metadata) : paths.map((file) => diffOf(file, diff ?? ''))
    return { ...ask, title: `Edit ${paths.map((file) => path.relative(cwd, file)).join(', ')}`, paths, diffs }
  }
  const subject = url ?? patterns.filter((pattern) => pattern !== '*').join(', ')
  const paths = permission === 'read' ? patterns.map((file) => path.resolve(cwd, file)) : undefined
  return { ...ask, title: `${permission} ${subject}`.trim(), ...(paths && { paths }) }
}

/**
 * Whether a file tool may never touch `file`, whatever the chat allows. Those tools run inside the shared server, which
 * can write to every chat's worktree, and has its password in `/proc`.
 */
function isOutOfBounds(file: string, { cwd, groupRoot }: Pick<SessionSpec, 'cwd' | 'groupRoot'>): boolean {
  const real = follow(path.isAbsolute(file) ? file : `${cwd}/${file}`)
  return real === null || (isWithin(follow(groupRoot) ?? groupRoot, real) && !isWithin(follow(cwd) ?? cwd, real))
}

/**
 * Where a write to `file` would land, through a link that leads nowhere yet too. Null for a loop, and for a way through
 * a process's folder in `/proc`, which leads elsewhere for the server than for us.
 */
function follow(file: string): string | null {
  const steps = file.split('/').reverse()
  let at = '/'
  let links = 0
  for (let step = steps.pop(); step !== undefined; step = steps.pop()) {
    const next = path.join(at, step)
    if (/^\/proc\/(\d+|self|thread-self)$/.test(next) || links > MOST_LINKS) return null
    const target = linkTarget(next)
    if (target === null) {
      at = next
    } else {
      links++
      steps.push(...target.split('/').reverse())
      if (path.isAbsolute(target)) at = '/'
    }
  }
  return at
}

function linkTarget(file: string): string | null {
  try {
    return fs.readlinkSync(file)
  } catch {
    // It is no link, or is not there yet.
    return null
  }
}
