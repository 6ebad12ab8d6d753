import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { findFlow, listFlows, validateFlowFile } from '../src/features/flows/catalogue.ts'

const MANUAL = ['guides/flows.md', 'reference/flow-files.md']
  .map((page) => readFileSync(new URL(`../../../docs/${page}`, import.meta.url), 'utf8'))
  .join('\n')

const loadFlow = async (places, name) => (await findFlow(places, name)).flow

const flowText = (description, persona = 'explorer') =>
  `name: x\ndescription: ${description}\ncategory: review\nsteps:\n  - id: a\n    persona: ${persona}\n    prompt: Go\nreport: a\n`

function placesWith(files) {
  const root = mkdtempSync(join(tmpdir(), 'tenuto-flows-'))
  onTestFinished(() => rmSync(root, { recursive: true }))
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(root, name)), { recursive: true })
    writeFileSync(join(root, name), content)
  }
  return { home: join(root, 'home'), checkout: join(root, 'repo'), added: [] }
}

test("a project's flows and personas override the home's, which override the built-in ones", async () => {
  const places = placesWith({
    'home/flows/adr.yaml': flowText('home'),
    'home/flows/triage.yaml': flowText('home'),
    'repo/.tenuto/flows/triage.yml': flowText('project'),
    'home/personas/validator.md': 'home validator',
    'home/personas/editor.md': 'home editor',
    'repo/.tenuto/personas/Editor.MD': '\uFEFFproject\r\neditor',
  })
  const sources = Object.fromEntries((await listFlows(places)).flows.map((flow) => [flow.name, flow.source]))
  expect(sources).toMatchObject({ adr: 'home', triage: 'project', investigate: 'built_in' })
  expect((await loadFlow(places, 'investigate')).personas).toMatchObject({
    validator: 'home validator',
    editor: 'project\neditor',
  })
})

test('a broken file is reported, hides no other flow, and is not passed over for a built-in one', async () => {
  const places = placesWith({
    'home/flows/adr.yaml': flowText('d', 'wizard'),
    'home/flows/folder.yaml/inside': '',
    'home/flows/._good.yaml': '\0\0',
    'home/flows/good.yaml': flowText('d'),
    'home/personas/unused.md/inside': '',
  })
  const { flows, problems } = await listFlows(places)
  expect(flows.map((flow) => flow.name)).toEqual(expect.arrayContaining(['good', 'investigate']))
  expect(problems).toMatchObject([
    { file: join(places.home, 'flows/adr.yaml'), line: 6 },
    { file: join(places.home, 'flows/folder.yaml'), line: 1 },
  ])
  await expect(loadFlow(places, 'adr')).rejects.toMatchObject({
    code: 'invalid_flow',
    message: expect.stringContaining('adr.yaml:6: step "a": unknown persona'),
  })
  await expect(loadFlow(places, '../flows/good')).rejects.toMatchObject({ code: 'unknown_flow' })
})

test.each([
  ['MINE.YAML', flowText('café')],
  ['mine.yaml', Buffer.from(`\uFEFF${flowText('café').replaceAll('\n', '\r\n')}`, 'utf16le')],
  ['mine.yml', `\uFEFF${flowText('café')}`],
])('%s, as another editor saved it, reads like a clean file', async (name, content) => {
  const flow = await loadFlow(placesWith({ [`home/flows/${name}`]: content }), 'Mine')
  expect(flow).toMatchObject({ name: 'mine', description: 'café' })
})

test.each([
  ['flows/mine.yaml', Buffer.from(flowText('café'), 'latin1')],
  ['flows/mine.yaml', Buffer.from(flowText('cafe'), 'utf16le')],
  ['personas/wizard.md', Buffer.from('It costs \x80 5.', 'latin1')],
])('%s in an encoding that would have to be guessed is refused by name', async (name, content) => {
  const places = placesWith({ 'home/flows/mine.yaml': flowText('d', 'wizard'), [`home/${name}`]: content })
  await expect(loadFlow(places, 'mine')).rejects.toThrow(`${name} is not UTF-8 text. Save it as UTF-8.`)
})

test('validation finds a persona beside the file, and says when the file is missing', async () => {
  const { home, checkout } = placesWith({
    'repo/.tenuto/flows/a.yaml': flowText('d', 'wizard'),
    'repo/.tenuto/personas/wizard.md': 'Wise.',
  })
  expect(await validateFlowFile(join(checkout, '.tenuto/flows/a.yaml'), home)).toEqual([])
  expect(await validateFlowFile(join(checkout, 'none.yaml'), home)).toMatchObject([
    { message: expect.stringContaining('cannot be read') },
  ])
})

test('the manual lists the built-in flows as they are, and its examples are valid', async () => {
  for (const { name, category, description, agents } of (await listFlows(placesWith({}))).flows) {
    expect(MANUAL).toContain(`| \`${name}\` | ${category} | ${description} | ${Object.values(agents).join(', ')} |`)
  }
  const examples = [...MANUAL.matchAll(/```yaml\n(.*?)```/gs)].map(([, text], at) => [
    `home/flows/example${at}.yaml`,
    text,
  ])
  const { flows, problems } = await listFlows(placesWith(Object.fromEntries(examples)))
  expect([flows.filter(({ source }) => source === 'home').length, problems]).toEqual([2, []])
})
