import fs from 'node:fs/promises'
import path from 'node:path'
import {
  derived,
  type Extension,
  type InstallPreview,
  type RouteInput,
  type Routes,
  TenutoError,
} from '@tenuto/contracts'
import { removeFolder } from '@tenuto/worktrees'
import type { Reconciler } from '../../base/reconciler.ts'
import type { Actor } from '../../store/actor.ts'
import type { Kernel, Registry } from '../feature.ts'
import { readFiles } from '../installs/files.ts'
import {
  type Candidate,
  type Install,
  type Installs,
  requireShown,
  section,
  toInstalled,
} from '../installs/installs.ts'
import { baseNameOf, parseSource, slugOf } from '../installs/source.ts'
import { type ContentsDependencies, describeExtension, noContents, readContents } from './contents.ts'
import { type Loaded, loadExtension, type Parts } from './loaded.ts'
import { manifestIn, nameIn } from './manifest.ts'
import { Supervisor } from './supervisor.ts'

type Dependencies = ContentsDependencies & Pick<Kernel, 'sandbox' | 'access' | 'endpoint'> & { installs: Installs }
type Entry = Loaded & { row: Install }

const EVERYWHERE = { agents: null, allowed_hooks: [], project_id: null }

interface Read extends Candidate {
  lines: string[]
  problem: string | null
}

export class Extensions {
  readonly #entries: () => Entry[]
  readonly #supervisor: Supervisor
  readonly #processes: Reconciler

  constructor(
    private readonly deps: Dependencies,
    register: Pick<Registry, 'reconciler' | 'lifecycle'>,
  ) {
    const { installs, config } = deps
    this.#entries = derived(
      () => [installs.rows, config.forges, config.channels, config.providers, config.memory.embeddings],
      () => installs.of('extension').map((row) => ({ row, ...this.#loadRow(row) })),
    )
    this.#supervisor = new Supervisor(deps, (name) => this.#processes.wake(name))
    this.#processes = register.reconciler({
      name: "an extension's process",
      open: async () => installs.of('extension').map(({ name }) => ({ id: name })),
      advance: (name) => this.#advance(name),
    })
    register.lifecycle({ stop: () => this.#supervisor.stop() })
  }

  /** Oldest first, which is also who keeps a name in a clash. It answers from memory. */
  inForce(): (Parts & { row: Install })[] {
    return this.#entries().flatMap(({ row, parts }) => (row.enabled && parts ? { ...parts, row } : []))
  }

  list(): Promise<Extension[]> {
    return Promise.all(this.#entries().map((entry) => this.#describe(entry)))
  }

  async preview({ source, name }: RouteInput<Routes['previewExtension']>): Promise<InstallPreview> {
    const { installs } = this.deps
    const read = await this.#read({ source, name })
    const clash = name === undefined && installs.clashOf(read)
    if (clash) throw new TenutoError('conflict', clash)
    return installs.preview(read, read)
  }

  /** One that has a problem is kept too, out of force, so that the list says why. */
  async install({ digest, ...from }: RouteInput<Routes['installExtension']>, actor: Actor): Promise<Extension> {
    const read = await this.#read(from)
    requireShown(read, digest)
    const choose = () => ({ ...EVERYWHERE, enabled: true })
    await this.deps.installs.put([{ ...read, choose }], { actor, isUpdate: false })
    return this.#settle(read.name)
  }

  async update({ digest, ...from }: RouteInput<Routes['updateExtension']>, actor: Actor): Promise<Extension> {
    const read = await this.#read(from)
    requireShown(read, digest)
    if (read.problem) throw new TenutoError('invalid_config', `${read.name} was left as it is. ${read.problem}`)
    const choose = (old?: Install) => ({ ...EVERYWHERE, enabled: old?.enabled ?? true })
    await this.deps.installs.put([{ ...read, choose }], { actor, isUpdate: true })
    return this.#settle(read.name)
  }

  async enable(given: string, enabled: boolean, actor: Actor): Promise<Extension> {
    const { name } = this.deps.installs.get('extension', given)
    await this.deps.installs.change('extension', name, () => ({ enabled }), actor)
    return this.#settle(name)
  }

  remove(given: string, actor: Actor): Promise<void> {
    return this.deps.installs.remove('extension', given, actor, async ({ name }) => {
      await this.#processes.change(name, () => this.#advance(name))
      this.#supervisor.forget(name)
      await removeFolder(this.#dataFolder(name))
    })
  }

  logOf(given: string): string {
    return this.#supervisor.logOf(this.deps.installs.get('extension', given).name)
  }

  /** With a `name`, the files must be that extension's, and by default come from where it did. */
  async #read(from: { source?: string; name?: string; commit?: string | null }): Promise<Read> {
    const { installs, config } = this.deps
    const old = from.name === undefined ? null : installs.get('extension', from.name)
    const typed = from.source ?? old?.source
    if (!typed) throw new TenutoError('invalid_request', 'Give a source to install from, or the name of one to update.')
    const source = parseSource(typed, config.skills.git_host)
    const { files, commit, submodules } = await installs.open(source, from, async (fetched) => {
      if (manifestIn(fetched.folder)) return { ...fetched, files: await readFiles(fetched.folder) }
      const advice = 'Name the folder that has one; in a repo, as URL#BRANCH:FOLDER.'
      throw new TenutoError('invalid_request', `${source.shown} has no extension.toml. ${advice}`)
    })
    return installs.withCopy(files, async (folder) => {
      const { manifest, problem } = this.#load(folder)
      const name = manifest?.name ?? nameIn(folder) ?? old?.name ?? (slugOf(baseNameOf(source)) || 'unnamed')
      if (old && name !== old.name)
        throw new TenutoError('conflict', `${source.shown} now holds "${name}". Remove ${old.name}, and install that.`)
      const contents = manifest && (await readContents(this.deps, { folder, manifest, ahead: this.#aheadOf(name) }))
      const lines = [
        ...(manifest && contents ? describeExtension(manifest, contents) : []),
        ...section('Submodules, which are left out:', submodules),
        ...section('It cannot be in force:', problem ? [problem] : []),
      ]
      const refusal = manifest ? null : problem
      return { kind: 'extension', name, source: source.shown, commit, files, lines, problem, refusal }
    })
  }

  #load(folder: string): Loaded {
    return loadExtension(this.deps.config, { folder, dataFolder: (name) => this.#dataFolder(name) })
  }

  #loadRow(row: Install): Loaded {
    if (row.refusal === null) return this.#load(this.deps.installs.folderOf(row))
    return { manifest: null, parts: null, problem: `${row.refusal}\nThen run \`tenuto extension update ${row.name}\`.` }
  }

  #dataFolder(name: string): string {
    return path.join(this.deps.home, 'extension-data', name)
  }

  #aheadOf(name: string): string[] {
    const entries = this.#entries()
    const at = entries.findIndex(({ row }) => row.name === name)
    const earlier = at < 0 ? entries : entries.slice(0, at)
    return earlier.flatMap(({ row, parts }) => (row.enabled && parts ? parts.bundle.folder : []))
  }

  async #advance(name: string): Promise<number | null> {
    const parts = this.inForce().find(({ row }) => row.name === name)
    const dataFolder = this.#dataFolder(name)
    if (parts?.process || parts?.hooks.length) await fs.mkdir(dataFolder, { recursive: true })
    if (!parts?.process) return this.#supervisor.advance(name, null)
    const { process, secrets, bundle, row } = parts
    return this.#supervisor.advance(name, { process, secrets, folder: bundle.folder, dataFolder, userId: row.user_id })
  }

  /** Starts or ends its process before the answer. */
  async #settle(name: string): Promise<Extension> {
    await this.#processes.change(name, () => this.#advance(name))
    const row = this.deps.installs.get('extension', name)
    return this.#describe({ row, ...this.#loadRow(row) })
  }

  async #describe({ row, manifest, problem }: Entry): Promise<Extension> {
    const place = { folder: this.deps.installs.folderOf(row), ahead: this.#aheadOf(row.name) }
    const { brings, warnings } = manifest
      ? await readContents(this.deps, { ...place, manifest }).catch(noContents)
      : noContents()
    const { version = '', description = '' } = manifest ?? {}
    const process = manifest?.process ? this.#supervisor.statusOf(row.name) : null
    return { ...toInstalled(row), version, description, problem, brings, warnings, process }
  }
}
