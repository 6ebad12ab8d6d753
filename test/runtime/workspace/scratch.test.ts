import { existsSync, readFileSync } from 'node:fs'
import path from 'node:path'
import { expect, test } from 'vitest'
import { loadProject } from '../../../packages/runtime/src/store/project-row.ts'
import { lacks } from '../../support/programs.ts'
import { makeRepo } from '../../support/repo.ts'
import { inProcess } from '../../support/runtime.ts'
import { scratchFolder, writeFiles } from '../../support/scratch.ts'
import { until } from '../../support/wait.ts'

const app = await inProcess()
const LIMIT = { timeoutMs: 120_000 }

async function newProject(setup = '') {
  const { projects, snapshots, scratch, sql } = app.runtime
  const repo = makeRepo({ 'a.txt': 'one\n', 'package.json': '{}\n', '.gitignore': 'deps\nbuilt\n' })
  const { id } = (await projects.add(repo.path)).project
  await projects.update(id, { setup })
  const project = await loadProject(sql, id)
  const request = async (signal = new AbortController().signal) => {
    const { commit } = await snapshots.take(project, 'group', { kind: 'checkout' })
    return { project, commit, user: 'user', signal }
  }
  const run = async (command: string, strict = false) =>
    scratch.use({ ...(await request()), strict }, (copy) => copy.run(command, { ...LIMIT, env: { GIVEN: 'a b' } }))
  return { repo, project, request, run }
}

test('a copy keeps its set-up until a manifest changes, and nothing that a command wrote', async () => {
  const count = path.join(scratchFolder('count'), 'count')
  const { repo, run } = await newProject(`mkdir deps; pwd > deps/place; printf x >> ${count}`)
  await run('echo spoilt > a.txt; rm package.json; mkdir built; touch built/out litter; git branch left')
  writeFiles(repo.path, { 'b.txt': 'new\n' })
  const seen = await run('cat a.txt; ls; test "$(cat deps/place)" = "$PWD" && git branch --list left')
  expect(seen).toMatchObject({ code: 0, stdout: 'one\na.txt\nb.txt\ndeps\npackage.json\n' })
  expect(readFileSync(count, 'utf8')).toBe('x')

  writeFiles(repo.path, { 'package.json': '{"name": "other"}\n' })
  await run('rm -r deps')
  expect(readFileSync(count, 'utf8')).toBe('xx')
  expect((await run('test -e deps/place')).code).toBe(0)
})

test('a set-up that fails is the only result, and is tried again', async () => {
  const flag = path.join(scratchFolder('flag'), 'flag')
  const setup = `test -e ${flag} || { touch ${flag}; echo offline; exit 3; }`
  const { request } = await newProject(setup)
  const check = async () =>
    app.runtime.scratch.check({ ...(await request()), commands: ['false', 'echo "$PWD/a.txt"'] })
  expect(await check()).toEqual([{ command: setup, exit_code: 3, output: 'offline\n' }])
  expect(await check()).toMatchObject([{ exit_code: 1 }, { exit_code: 0, output: 'a.txt\n' }])
})

test.skipIf(lacks('bubblewrap'))(
  'a strict command has its variables and git, and writes only to its copy',
  async () => {
    const outside = path.join(scratchFolder('outside'), 'file')
    const { run } = await newProject()
    const result = await run(`echo "$GIVEN"; git show HEAD:a.txt; touch ${outside} 2>&-; echo bad >&2; exit 4`, true)
    expect(result).toMatchObject({ code: 4, stdout: 'a b\none\n', stderr: 'bad\n' })
    expect(existsSync(outside)).toBe(false)
  },
)

test('a command ends at its limit, and with its user, whose copy then goes', async () => {
  const { project, request } = await newProject()
  const { scratch } = app.runtime
  const late = await scratch.use(await request(), (copy) => copy.run('sleep 600', { timeoutMs: 50 }))
  expect(late).toMatchObject({ code: null, timedOut: true })

  let folder = ''
  const running = scratch.use(await request(), (copy) => {
    folder = copy.path
    return copy.run('touch begun; sleep 600', LIMIT)
  })
  const ended = expect(running).rejects.toMatchObject({ code: 'not_found' })
  await until('the command', () => folder && existsSync(path.join(folder, 'begun')))
  await scratch.forget(project.id, ['user'])
  await ended
  expect(existsSync(folder)).toBe(false)
})
