import { describeBrought, type Extension, TenutoError } from '@tenuto/contracts'
import type { Invocation } from '../action.ts'
import { connect } from '../connection/connect.ts'
import { everyItem } from '../connection/pages.ts'
import { color, report, success } from '../terminal/output.ts'
import { requireConsent } from '../terminal/prompts.ts'
import { count, dotted, indent } from '../terminal/words.ts'
import { originOf, show, sourceOf, stateOf } from './consent.ts'

interface Options {
  yes?: boolean
  files?: boolean
  from?: string
}

export async function list(invocation: Invocation): Promise<void> {
  const { api } = await connect(invocation)
  const items = await everyItem((page) => api.listExtensions(page))
  report(
    invocation,
    { items, next_cursor: null },
    (shown) => shown.items.map(describe).join('\n\n') || 'No extensions. `tenuto extension install URL` adds one.',
  )
}

/** Fails for one that cannot be in force, which is still listed. */
export async function install(invocation: Invocation, typed: string, options: Options): Promise<void> {
  const { api } = await connect(invocation)
  const source = sourceOf(typed)
  const preview = await api.previewExtension({ source })
  show(invocation, preview, options.files)
  const effect = preview.problem ? 'It will be listed, and none of it will run.' : 'It runs with your rights.'
  await requireConsent(invocation, options, `This installs ${preview.name}. ${effect}`)
  const installed = await api.installExtension({ source, digest: preview.digest, commit: preview.commit })
  if (installed.problem) process.exitCode = 1
  report(invocation, installed, (shown) => (shown.problem ? describe(shown) : success(`Installed ${shown.name}.`)))
}

export async function update(invocation: Invocation, name: string, options: Options): Promise<void> {
  const { api } = await connect(invocation)
  const source = options.from && sourceOf(options.from)
  const preview = await api.previewExtension({ name, source })
  if (preview.is_current && !preview.problem && !source)
    return report(invocation, preview, (shown) => `${shown.name} is up to date.`)
  show(invocation, preview, true)
  if (preview.problem) throw new TenutoError('invalid_config', `${preview.name} was left as it is. ${preview.problem}`)
  await requireConsent(invocation, options, `This updates ${preview.name}.`)
  const updated = await api.updateExtension({ name, source, digest: preview.digest, commit: preview.commit })
  report(invocation, updated, (shown) => success(`Updated ${shown.name}.`))
}

export async function enable(invocation: Invocation, name: string): Promise<void> {
  const { api } = await connect(invocation)
  const extension = await api.changeExtension({ name, enabled: true })
  if (extension.problem) process.exitCode = 1
  report(invocation, extension, describe)
}

export async function disable(invocation: Invocation, name: string): Promise<void> {
  const { api } = await connect(invocation)
  report(invocation, await api.changeExtension({ name, enabled: false }), (shown) => success(`Disabled ${shown.name}.`))
}

export async function remove(invocation: Invocation, name: string, options: Options): Promise<void> {
  const { api } = await connect(invocation)
  await requireConsent(invocation, options, `This removes ${name}, and the data that it has kept.`)
  report(invocation, await api.removeExtension({ name }), () => success('Removed.'))
}

export async function log(invocation: Invocation, name: string): Promise<void> {
  const { api } = await connect(invocation)
  report(
    invocation,
    await api.getExtensionLog({ name }),
    ({ text }) => text.trimEnd() || 'No process of its own has run.',
  )
}

function describe(extension: Extension): string {
  const { name, version, description, problem, warnings, process } = extension
  const restarts = process && process.restarts > 0 && count(process.restarts, 'restart')
  const heading = dotted(
    `${color.bold(name)} ${version}`.trim(),
    stateOf(extension),
    process && `process ${process.status}`,
    restarts,
  )
  const lines = [description, color.dim(originOf(extension)), describeBrought(extension), problem && color.red(problem)]
  return [heading, ...[...lines, ...warnings.map(color.yellow)].flatMap((line) => (line ? indent(line) : []))].join(
    '\n',
  )
}
