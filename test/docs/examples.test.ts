import fs from 'node:fs'
import path from 'node:path'
import { Config, ProjectSettings } from '@tenuto/contracts'
import { expect, test } from 'vitest'
import { createProgram } from '../../apps/cli/src/program.ts'
import { parseYaml } from '../../packages/formats/src/yaml.ts'
import { parseSettings, parseToml } from '../../packages/runtime/src/base/settings-file.ts'
import { parseShell } from '../../packages/runtime/src/engine/permissions/shell/parse.ts'
import { readManifest } from '../../packages/runtime/src/features/extensions/manifest.ts'
import { pages, textOf } from '../support/docs.ts'
import { scratchFolder } from '../support/scratch.ts'

/** A mention in a sentence may stop short, or have a placeholder for a value. */
const FINE_IN_A_MENTION = /^commander\.(missing|optionMissingArgument|invalidArgument|help$)/

const matches = (pattern: RegExp) =>
  pages.flatMap((page) => [...textOf(page).matchAll(pattern)].map(([, text]) => ({ page, text })))
const blocks = (language: string) => matches(new RegExp(`^\`{3}${language}\\n(.*?)^\`{3}`, 'gms'))

/** The real program, which prints nothing and stops before a command's work. */
const program = createProgram({ distDir: '', binPath: '' }).hook('preAction', () => Promise.reject({ exitCode: 0 }))
const silence = (command) => command.configureOutput({ writeOut() {}, writeErr() {} }).commands.forEach(silence)
silence(program)

async function refusalOf(args: string[]): Promise<{ code: string; message: string } | null> {
  const error = await program.parseAsync(args, { from: 'user' }).catch((error) => error)
  return error.exitCode === 0 ? null : error
}

async function commandsIn(script: string): Promise<string[][]> {
  const lines = (await parseShell(script)).commands.map(({ words }) => words.map(({ value }) => value))
  return lines.filter(([first]) => first === 'tenuto').map((words) => words.slice(1))
}

test('the program accepts every command of the examples', async () => {
  expect((await refusalOf(['apply', '--no-such-option']))?.code).toBe('commander.unknownOption')
  expect(blocks('sh').length).toBeGreaterThan(50)
  for (const { page, text } of blocks('sh')) {
    for (const args of await commandsIn(text)) {
      expect.soft((await refusalOf(args))?.message, `${page}: tenuto ${args.join(' ')}`).toBeUndefined()
    }
  }
})

test('the program has every command and option that a sentence or the table of commands names', async () => {
  const rows = [...textOf('cli.md').matchAll(/^\| `([a-z][^`]*)`/gm)].map(([, text]) => ({ page: 'cli.md', text }))
  for (const { page, text } of [...matches(/`tenuto ([^`]+)`/g), ...rows]) {
    const [args] = await commandsIn(`tenuto ${text.replace(/[[\]\\]|COMMAND --help/g, '').replace(/\s+/g, ' ')}`)
    const refusal = await refusalOf(args)
    if (!FINE_IN_A_MENTION.test(refusal?.code)) expect.soft(refusal?.message, `${page}: ${text}`).toBeUndefined()
  }
})

function readToml(page: string, text: string): unknown {
  const keys = Object.keys(parseToml(page, text))
  if (keys.includes('name')) {
    const folder = scratchFolder()
    fs.writeFileSync(path.join(folder, 'extension.toml'), text)
    return readManifest(folder)
  }
  // A block that only adds prices goes on from the one before it.
  const whole = text.replace(/^\[providers\.(\w+)\.prices]/, '[providers.$1]\napi = "openai-chat"\n$&')
  return parseSettings(page, whole, keys.every((key) => key in Config.shape) ? Config : ProjectSettings)
}

test('every example of settings fits its schema, and those in JSON and YAML parse', () => {
  expect(blocks('toml').length).toBeGreaterThan(20)
  for (const { page, text } of blocks('toml')) expect.soft(() => readToml(page, text), text).not.toThrow()
  for (const { text } of blocks('json')) expect.soft(() => JSON.parse(text), text).not.toThrow()
  for (const { text } of blocks('yaml')) expect.soft(parseYaml(text).problem, text).toBeNull()
})
