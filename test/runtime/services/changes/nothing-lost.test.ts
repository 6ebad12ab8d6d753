import fs from 'node:fs'
import path from 'node:path'
import { hasCode } from '@tenuto/contracts'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { Tenuto } from '../../../support/daemon.ts'
import { fuzzing } from '../../../support/fuzzing.ts'
import { makeRepo, type Repo } from '../../../support/repo.ts'
import { startReviewer } from '../../../support/reviewer.ts'
import { Folder } from '../../../support/roots.ts'
import { scratchFolder } from '../../../support/scratch.ts'
import { numbered, readTree } from '../../../support/tree.ts'
import { until } from '../../../support/wait.ts'

const trigger = path.join(scratchFolder(), 'die-at')
fs.writeFileSync(trigger, '')
const env = { DIE_AT: trigger, NODE_OPTIONS: `--import=${new URL('die-at.mjs', import.meta.url)}` }
const { tenuto, puppet, newChat } = await startReviewer({ Daemon: Tenuto, env, config: '[worktrees]\nmax_live = 1\n' })
const { api } = tenuto

const FILES = { text: numbered(30), log: 'title\n', binary: '\0\n', spare: 'spare\n' }
const RULES = { '.gitattributes': 'log merge=union\n', '.gitignore': '.env\n' }
const REFUSALS = ['conflict', 'no_changes', 'invalid_state'] as const

const markersIn = (text: string): string[] => text.match(/mark-\d+-/g) ?? []
const markersUnder = (folder: string): string[] => markersIn(Object.values(readTree(folder)).join())
const nth = <Item>(items: Item[], at: number): Item | undefined => items[at % items.length]
const refused = (error: unknown): null => {
  if (!hasCode(error, ...REFUSALS)) throw error
  return null
}

/** A checkout that holds `FILES`, its repos, and where a file of a given name goes. */
interface Project {
  repo: Repo
  repos: Repo[]
  place(name: string): string
}

const PROJECTS = {
  async 'a repo'(): Promise<Project> {
    const repo = makeRepo({ ...FILES, ...RULES })
    return { repo, repos: [repo], place: (name) => name }
  },
  async 'a folder with no git'(): Promise<Project> {
    const repo = new Folder({ ...FILES, ...RULES })
    await api.createProject({ path: repo.path, plain: true })
    return { repo, repos: [], place: (name) => name }
  },
  async 'several repos'(): Promise<Project> {
    const { text, log, binary, spare } = FILES
    const repo = new Folder({ 'notes/spare': spare })
    const repos = [repo.addRepo('api', { text, ...RULES }), repo.addRepo('web', { log, binary, ...RULES })]
    await api.createProject({ path: repo.path, include: ['api', 'web', 'notes'] })
    return { repo, repos, place: (name) => `${{ log: 'web', binary: 'web', spare: 'notes' }[name] ?? 'api'}/${name}` }
  },
}

/** One chat and its checkout. Every write adds a line that no other has, by which it is looked for afterwards. */
async function startPlay({ repo, repos, place }: Project) {
  const NAMES = [...Object.keys(FILES), 'new', 'folder/new'].map(place)
  const [text, log, spare, secrets] = [place('text'), place('log'), place('spare'), place('.env')]
  const chat = await newChat(repo)
  const { id } = chat
  const other = await newChat(repo)
  const turns = [(await chat.command('true')).id]
  const written = { checkout: new Set<string>(), worktree: new Set<string>() }
  let count = 0
  const marker = (side: keyof typeof written): string => {
    written[side].add(`mark-${++count}-`)
    return `mark-${count}-`
  }
  const addLine = (root: string, name: string, at: number, line: string): void => {
    const file = path.join(root, name)
    fs.mkdirSync(path.dirname(file), { recursive: true })
    const lines = fs.existsSync(file) ? fs.readFileSync(file, 'utf8').split(/(?<=\n)/) : []
    fs.writeFileSync(file, lines.toSpliced(at, 0, `${line}\n`).join(''))
  }
  const some = async (at: number) => {
    const file = nth((await chat.changes()).files, at)
    return at % 2 === 0 && file ? { paths: [file.path] } : {}
  }

  /** What a user asks for, each of which may be refused. */
  const requests = {
    apply: async (at: number) => chat.apply(await some(at)),
    discard: async (at: number) => chat.discard(await some(at)),
    async undo(at: number) {
      const apply = nth((await api.listApplies({ chat_id: id })).items, at % 2)
      return apply && api.undoApply({ id: apply.id })
    },
    async restore(at: number) {
      const discard = nth((await api.listDiscards({ id })).items, at % 2)
      return discard && api.restoreDiscard({ id: discard.id })
    },
    async rewind(at: number) {
      const request = { id, task_id: nth(turns, at) ?? '' }
      // With a warning, the user would be agreeing to take work out of the checkout.
      return (await api.rewindChat({ ...request, dry_run: true })).warning ?? api.rewindChat(request)
    },
    async sync() {
      const { task_id } = await api.syncChat({ id, resolve: true })
      if (!task_id) return
      await tenuto.ended(task_id)
      // Both sides of the markers are kept. What has none waits for a later step.
      turns.push((await chat.command(`for f in ${NAMES.join(' ')}; do sed -i '/^[<=>]/d' $f; done; true`)).id)
    },
  }

  const restart = async (): Promise<void> => {
    fs.writeFileSync(trigger, '')
    await tenuto.kill()
    await tenuto.start()
  }
  const applies = async (): Promise<string> => JSON.stringify((await api.listApplies({ chat_id: id })).items)

  const steps = {
    ...requests,
    async turn(at: number) {
      const name = nth(NAMES, at)
      const line = marker('worktree')
      const script = `mkdir -p ${place('folder')}; test -s ${name} || echo > ${name}; sed -i '${name === text ? (at % 30) + 1 : 1}a ${line}' ${name}`
      turns.push((await chat.turn(`${script}; grep -qa ${line} ${name} || echo ${line} >> ${name}`)).id)
    },
    async deletingTurn() {
      const task = await chat.turn(`cat ${spare}; rm -f ${spare}`)
      turns.push(task.id)
      // A deletion of lines that the agent had before it is the agent's work, and not a loss.
      for (const line of markersIn(task.output ?? '')) for (const lines of Object.values(written)) lines.delete(line)
    },
    handEdit: async (at: number) =>
      addLine((await chat.worktree()).path, nth([...NAMES, secrets], at) ?? '', at, marker('worktree')),
    save: async (at: number) => addLine(repo.path, nth(NAMES, at) ?? '', at, marker('checkout')),
    commit: async () => repos.map((each) => each.commit()),
    keepMine: () => api.chooseSide({ id, side: 'mine' }),
    /** The save comes at one of the system calls of an apply or an undo. */
    async saveDuringWrite(at: number) {
      const names = [log, place(`own-${count}`)]
      turns.push((await chat.turn(`echo ${marker('worktree')} | tee -a ${names.join(' ')}`)).id)
      const apply = () => chat.apply({ paths: names })
      const isUndo = at % 3 === 0 && (await apply().catch(refused))
      const [file, line] = [path.join(repo.path, log), marker('checkout')]
      const moment = nth(
        [
          `link ${file}$ 1`,
          `rename ${file}$ 1`,
          `link|unlink ${repo.path}/${place('own-')} 1`,
          `copyFile \\.tenuto- 1`,
        ],
        at,
      )
      fs.writeFileSync(trigger, `${moment} save:${file}:${line}`)
      await (isUndo ? requests.undo(0) : apply()).catch(refused)
      if (fs.readFileSync(trigger, 'utf8')) fs.appendFileSync(file, `${line}\n`)
      fs.writeFileSync(trigger, '')
    },
    async evict() {
      const { path: folder } = await chat.worktree()
      addLine(folder, secrets, 0, marker('worktree'))
      await other.command('true')
      await until('the eviction', () => !fs.existsSync(folder))
    },
    async killDuringRequest(at: number) {
      await chat.changes()
      const [before, recorded] = [readTree(repo.path), await applies()]
      const request = nth([requests.apply, requests.undo, requests.discard, requests.rewind], at)
      fs.writeFileSync(trigger, `link|rename|unlink ${at % 4 < 2 ? repo.path : 'refs|moving'} ${(at % 3) + 1}`)
      await request?.(at).catch((error: unknown) => hasCode(error, 'daemon_unreachable') || refused(error))
      await restart()
      if ((await applies()) === recorded) expect(readTree(repo.path)).toEqual(before)
    },
    async killDuringTurn() {
      const { path: folder } = await chat.worktree()
      const line = marker('worktree')
      const task = await tenuto.send(id, puppet.runs(`echo ${line} >> ${log}; sleep 60`))
      await until('the write', () => fs.readFileSync(path.join(folder, log), 'utf8').includes(line))
      await restart()
      await tenuto.ended(task)
    },
  }

  async function take(name: keyof typeof steps, at: number): Promise<void> {
    const before = readTree(repo.path)
    const isRefused = (await steps[name](at).catch(refused)) === null
    if (isRefused) expect(readTree(repo.path), 'a refusal changes nothing').toEqual(before)
    expect(markersUnder(repo.path)).toEqual(expect.arrayContaining([...written.checkout]))
    expect(Object.keys(readTree(repo.path)).filter((file) => file.includes('.tenuto-'))).toEqual([])
  }

  /** Goes back by rewinds and restored discards until all has been seen. Gives what never was. */
  async function bringBack(): Promise<string[]> {
    const missing = new Set(written.worktree)
    const look = async (): Promise<void> => {
      for (const line of [...markersUnder(repo.path), ...markersUnder((await chat.worktree()).path)])
        missing.delete(line)
    }
    const discards = (await api.listDiscards({ id })).items
    const restoreAll = async (): Promise<void> => {
      for (const discard of discards) {
        if (missing.size > 0 && (await api.restoreDiscard({ id: discard.id }).catch(refused))) await look()
      }
    }
    await look()
    await restoreAll()
    for (const task_id of turns.toReversed()) {
      if (missing.size === 0) break
      await api.rewindChat({ id, task_id })
      await look()
      await restoreAll()
    }
    return [...missing]
  }

  return { take, bringBack }
}

type StepName = Parameters<Awaited<ReturnType<typeof startPlay>>['take']>[0]

const COUNTS: Record<StepName, number> = {
  turn: 6,
  deletingTurn: 1,
  handEdit: 4,
  save: 4,
  commit: 1,
  apply: 3,
  saveDuringWrite: 4,
  undo: 3,
  discard: 2,
  restore: 1,
  rewind: 2,
  sync: 3,
  keepMine: 2,
  evict: 1,
  killDuringRequest: 1,
  killDuringTurn: 1,
}

/** A play in a repo has each step as often as `COUNTS` says. The other kinds share most of its code, and get shorter plays. */
const PLAYS = [
  { kind: 'a repo', runs: 2, share: 1 },
  { kind: 'a folder with no git', runs: 1, share: 1 / 4 },
  { kind: 'several repos', runs: 1, share: 1 / 3 },
] as const

for (const { kind, runs, share } of PLAYS) {
  // Each play has an order of its own, and for each step a number that picks its files.
  const steps = Object.entries(COUNTS).flatMap(([name, count]) =>
    Array<StepName>(Math.ceil(count * share)).fill(name as StepName),
  )
  const length = { minLength: steps.length, maxLength: steps.length }
  const orders = fc.noBias(fc.shuffledSubarray(steps, length))
  const numbers = fc.noBias(fc.array(fc.nat(59), length))
  const settings = { ...fuzzing(runs), endOnFailure: true }
  const timeout = settings.numRuns * 200_000

  test(`whatever is done in ${kind}, in whatever order, every line is in place or can be brought back`, {
    timeout,
  }, async () => {
    const property = fc.asyncProperty(orders, numbers, async (order, picks) => {
      const { take, bringBack } = await startPlay(await PROJECTS[kind]())
      for (const [at, name] of order.entries()) {
        await take(name, picks[at] ?? 0).catch((cause: unknown) => {
          throw new Error(`Step ${at}, ${name}`, { cause })
        })
      }
      expect(await bringBack()).toEqual([])
    })
    await fc.assert(property, settings)
  })
}
