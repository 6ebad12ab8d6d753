import fs from 'node:fs'
import path from 'node:path'
import { beforeAll, expect, test } from 'vitest'
import { stageInProcess } from '../support/in-process.ts'
import { makeRepo } from '../support/repo.ts'
import { scratchFolder, writeFiles } from '../support/scratch.ts'
import { until } from '../support/wait.ts'

const notes = makeRepo()
const folder = notes.path
const { tenuto } = await stageInProcess(`[memory]\nfolder = "${folder}"\n`)
const checkout = path.join(scratchFolder('checkouts'), 'shop')
fs.mkdirSync(checkout)
const repo = makeRepo(undefined, checkout)
let project_id: string
beforeAll(async () => {
  project_id = (await tenuto.newChat(repo)).project_id
})

const at = (name: string) => path.join(folder, 'projects/shop', name)
const read = (name: string) => fs.readFileSync(at(name), 'utf8')
const change = (name: string, from: string, to: string) => fs.writeFileSync(at(name), read(name).replace(from, to))
const sync = (refill = false) => tenuto.api.syncMemoryFolder({ refill })
const entries = async () => (await tenuto.api.listMemory({ project_id })).items
const entry = async (name: string) => (await entries()).find((each) => each.name === name)
async function write(name: string, content: string) {
  const { id } = await tenuto.api.writeMemory({ scope: 'project', project_id, type: 'project', name, content })
  await sync()
  return id
}
/** While git's lock is there the folder is left alone, so both sides change before either is seen. */
async function unseen(changes: () => unknown) {
  const lock = path.join(folder, '.git/index.lock')
  fs.writeFileSync(lock, '')
  expect((await sync()).paused).toMatch(/Git is at work/)
  await changes()
  fs.rmSync(lock)
  return sync()
}

test('changes pass both ways unasked, and a file keeps its encoding, its line endings and other keys', async () => {
  const { id } = await tenuto.api.createWikiPage({ project_id, title: 'Checkout', text: 'Takes cards.' })
  await until('the file', () => fs.existsSync(at('wiki/checkout.md')))
  fs.writeFileSync(at('wiki/.checkout.md.tmp'), read('wiki/checkout.md').replace('cards', 'cash'))
  fs.renameSync(at('wiki/.checkout.md.tmp'), at('wiki/checkout.md'))
  await until(
    'the edit',
    async () => (await tenuto.api.getWikiPage({ project_id, title: 'Checkout' })).text === 'Takes cash.',
  )
  await tenuto.api.editWikiPage({ id, title: 'Till' })
  await until('the new name', () => fs.existsSync(at('wiki/till.md')))

  writeFiles(at(''), { 'Deploy Day.MD': '\uFEFF---\r\nType: Feedback\r\ntags: [ops]\r\n---\r\nOn Mondays.\r\n' })
  await sync()
  const deploy = await entry('Deploy Day')
  expect(deploy).toMatchObject({ type: 'feedback', content: 'On Mondays.', provenance: { author: 'user' } })
  await tenuto.api.editMemory({ id: deploy.id, content: 'On Fridays.' })
  expect(await sync()).toMatchObject({ files: 2, problems: [], conflicts: [] })
  expect(read('Deploy Day.MD')).toMatch(/^\uFEFF---\r\n[\s\S]*tags: \[ ?ops ?]\r\n---\r\n\r\nOn Fridays\.\r\n$/)
  expect(fs.readdirSync(at('wiki'))).toEqual(['till.md'])
})

test('a file that is broken, secret or a copy is reported, and memory stays', async () => {
  const id = await write('Region', 'We run in Oslo and Bergen.')
  fs.copyFileSync(at('project/region.md'), at('project/region copy.md'))
  writeFiles(at(''), {
    'key.md': `One\nghp_${'a1B2'.repeat(9)}`,
    'merge.md': '<<<<<<< HEAD\na\n=======\nb\n>>>>>>> main\n',
  })
  change('project/region.md', 'type: project', 'type: rumour')
  const { problems } = await sync()
  expect(problems.map(({ path: file, line }) => `${path.basename(file)}:${line}`).sort()).toEqual([
    'key.md:2',
    'merge.md:1',
    'region copy.md:1',
    'region.md:3',
  ])
  change('project/region.md', 'type: rumour', 'type: project')
  await sync()
  await tenuto.api.forgetMemory({ id })
  await until('the file to go', () => !fs.existsSync(at('project/region.md')))
  for (const name of ['key.md', 'merge.md']) fs.rmSync(at(name))
  await sync()
  expect([await entry('Region'), fs.existsSync(at('project/region copy.md'))]).toEqual([undefined, false])
  expect(read('MEMORY.md')).not.toContain('Oslo')
})

test('when both sides change, both are kept until one is chosen, and forgetting removes both', async () => {
  const id = await write('Port', 'It listens on 80.')
  const clash = (inFile: string, inMemory: string) =>
    unseen(async () => {
      fs.writeFileSync(at('project/port.md'), read('project/port.md').replace(/on \d+/, `on ${inFile}`))
      await tenuto.api.editMemory({ id, content: `It listens on ${inMemory}.` })
    })
  const [conflict] = (await clash('81', '82')).conflicts
  expect(conflict).toEqual({
    path: 'projects/shop/project/port.conflict.md',
    text: expect.stringContaining('on 81.'),
    memory: expect.stringContaining('on 82.'),
  })
  expect((await entry('Port')).content).toBe('It listens on 82.')
  const settled = await tenuto.cli(['memory', 'folder', '--resolve', conflict.path, '--keep', 'file'])
  expect([settled.code, (await entry('Port')).content]).toEqual([0, 'It listens on 81.'])

  await clash('83', '84')
  await tenuto.api.forgetMemory({ id })
  expect((await sync()).conflicts).toEqual([])
  expect(fs.existsSync(at('project'))).toBe(false)
})

test('a checkout that takes a file away and brings it back, or a move, keeps the same entry', async () => {
  const commit = () => [notes.git('add', '-A'), notes.git('commit', '-m', 'Notes')]
  commit()
  notes.git('checkout', '-b', 'later')
  const id = await write('Mascot', 'A lemur.')
  commit()
  notes.git('checkout', '-')
  await sync()
  expect((await tenuto.api.getMemory({ id })).status).toBe('archived')
  notes.git('checkout', 'later')
  await sync()
  expect([(await entry('Mascot')).id, notes.git('status', '--porcelain').trim()]).toEqual([id, ''])

  await unseen(() => {
    fs.renameSync(at('project/mascot.md'), at('pet.md'))
    change('pet.md', 'lemur', 'loris')
  })
  expect(await entry('Mascot')).toMatchObject({ id, content: 'A loris.' })
})

test('a missing or emptied folder deletes nothing, and edits made while the daemon is down are taken in', async () => {
  const before = await entries()
  fs.renameSync(folder, `${folder}-away`)
  expect(await sync()).toMatchObject({ needs_refill: true, paused: expect.stringContaining('is missing') })
  fs.mkdirSync(folder)
  expect((await sync()).paused).toContain('is empty')
  expect(await sync(true)).toMatchObject({ paused: null, files: 3, problems: [] })
  expect(await entries()).toEqual(before)

  await tenuto.stop()
  change('pet.md', 'loris', 'galago')
  fs.appendFileSync(at('MEMORY.md'), '\n- [Runbook](https://example.com/run)\n')
  await tenuto.start()
  await until('the edits', async () => (await entry('notes')) && (await entry('Mascot')).content === 'A galago.')
  expect((await entry('notes')).content).toBe('- [Runbook](https://example.com/run)')
})

test("what the user wrote on an index's link lines is kept, and an old index brings back nothing forgotten", async () => {
  const id = await write('Vault', 'It is in Bergen.')
  const old = read('MEMORY.md')
  await tenuto.api.forgetMemory({ id })
  await write('Port', 'It is 8080.')
  const own = ['- [Port](project/port.md): ask Ada first', '- [Plan](gone.md) is due in May']
  const edited = old.replace('A galago.', 'A galago. Feed it.')
  fs.writeFileSync(at('MEMORY.md'), `${edited}- [Port](project/port.md): It is 8080.\n${own.join('\n')}\n`)
  await sync()
  const kept = (await entry('notes 2')).content.split('\n').filter(Boolean)
  expect(kept).toEqual([expect.stringMatching(/^- \[Mascot].*Feed it\.$/), ...own])
  await sync()
  expect(await entry('notes 3')).toBeUndefined()
})

test("the workspace's daily notes are searched in every project, for as long as their files are there", async () => {
  const found = async () => (await tenuto.api.searchMemory({ project_id, query: 'kinkajou' })).items
  writeFiles(tenuto.home, { 'workspace/memory/2026-03-01.md': '\uFEFFMet the kinkajou.\r\n' })
  const hit = await until('the note', async () => (await found())[0])
  expect(hit).toMatchObject({ source: 'journal', title: '2026-03-01', created_at: '2026-03-01T00:00:00.000Z' })
  fs.rmSync(path.join(tenuto.home, 'workspace/memory/2026-03-01.md'))
  await until('its removal', async () => (await found()).length === 0)
})
