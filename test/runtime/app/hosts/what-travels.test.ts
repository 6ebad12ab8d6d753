import fs from 'node:fs'
import path from 'node:path'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { callTool } from '../../../support/agent-tools.ts'
import { Cluster, type WorkerProcess } from '../../../support/cluster.ts'
import { InProcessTenuto } from '../../../support/in-process.ts'
import { storeIn, wordsInStore } from '../../../support/objects.ts'
import { lacks } from '../../../support/programs.ts'
import { makeRepo, Repo } from '../../../support/repo.ts'
import { Folder, twoRepos } from '../../../support/roots.ts'
import { skillText } from '../../../support/skill-hosts.ts'
import { folderOf, installExtension, installSkills } from '../../features/installs/stage.ts'

describe.skipIf(lacks('postgres'))('a chat on a worker', () => {
  const cluster = new Cluster(InProcessTenuto)
  let worker: WorkerProcess
  beforeAll(async () => {
    await cluster.start()
    Object.assign(cluster.puppet.traits('omega'), { signedIn: false, authMethods: [{ id: 'code', name: 'A code' }] })
    worker = await cluster.addWorker('one', { agents: ['alpha', 'omega'], env: { WORD: 'okapi' } })
  })
  afterAll(() => cluster.stop())

  test("keeps the agent's git and ignored files from host to host, and leaves nothing once deleted", async () => {
    const { front, puppet } = cluster
    const repo = makeRepo({ '.gitignore': '.env\ndeps\nbig\n', '.worktreeinclude': 'deps\n', f: '1\n' })
    repo.write({ 'deps/tool': 'tool\n' })
    fs.symlinkSync('tool', path.join(repo.path, 'deps/link'))
    const { id, project_id } = await front.newChat(repo)
    const run = async (script: string) => (await front.turn(id, puppet.runs(script), { agent: 'alpha' })).output
    const git = 'git -c user.name=Agent -c user.email=agent@example.com'
    await run(
      `echo okapi > f; ${git} commit -qam mine; echo 3 > f; ${git} stash -q; echo bongo > .env; truncate -s 26M big`,
    )

    const atFront = new Repo((await front.api.openWorktree({ id })).path)
    expect([atFront.git('log', '-1', '--format=%s'), atFront.read('.env')]).toEqual(['mine', 'bongo\n'])
    expect(JSON.stringify(await front.api.listMessages({ id }))).toContain('too large to keep, and are gone: big')
    atFront.write({ '.env': 'bongo, edited\n' })
    const look = 'echo $WORKER; git log -1 --format=%s; git show stash:f; cat .env; readlink deps/link'
    expect(await run(look)).toBe('one\nmine\n3\nbongo, edited\ntool\n')

    const words = ['okapi', 'bongo']
    expect(wordsInStore(storeIn(worker.home, project_id), words)).toEqual(words)
    await front.api.deleteChat({ id, force: true })
    expect(wordsInStore(storeIn(front.home, project_id), words)).toEqual([])
    await expect.poll(() => wordsInStore(storeIn(worker.home, project_id), words), { timeout: 60_000 }).toEqual([])
    const next = await front.newChat(repo)
    await front.turn(next.id, puppet.runs('echo okapi > f'), { agent: 'alpha' })
    expect(await (await front.api.getPatch({ id: next.id })).text()).toContain('+okapi')
  })

  test("works in a folder with no git, and in several repos with each one's history and rules", async () => {
    const { front, puppet } = cluster
    const [notes, { folder, api, web }] = [new Folder({ note: 'one\n' }), twoRepos()]
    api.write({ '.git/info/exclude': '*.tmp\n' })
    const work = async (checkout: Folder, script: string, commit?: object) => {
      await front.api.createProject({ path: checkout.path, plain: true })
      const { id } = await front.newChat(checkout)
      const { host, output } = await front.turn(id, puppet.runs(script), { agent: 'alpha' })
      const { paths } = await front.api.applyChanges({
        id,
        revision: (await front.api.getChanges({ id })).revision,
        commit,
      })
      return [host, output, paths]
    }
    expect(await work(notes, 'cat note; echo two >> note')).toEqual(['one', 'one\n', ['note']])
    const script = 'touch api/a.tmp web/a.tmp; cd web; git log -1 --format=%s; git add .; git commit -qm Mine'
    expect(await work(folder, script, {})).toEqual(['one', 'Only in web\n', ['web/a.tmp']])
    expect([notes.read('note'), web.git('log', '-1', '--format=%s')]).toEqual(['one\ntwo\n', 'Mine'])
  })

  test("gets the front's extensions and skills, with their files", async () => {
    const { front, puppet } = cluster
    const manifest = `name = "kit"\nvariables = ["WORD"]\n[mcp_servers.kit]\ncommand = "sh"\nargs = ["say.sh", "\${WORD}"]`
    await installExtension(front, folderOf({ 'extension.toml': manifest, 'say.sh': 'echo "$1 in $PWD"' }))
    await installSkills(front, folderOf({ 'SKILL.md': skillText('tides'), 'high.sh': 'echo high at noon' }))
    const cue = puppet.play(async (turn) => {
      const { command, args } = turn.session.mcpServers.find(({ name }) => name === 'kit')
      const folder = /folder is (.*)\./.exec(await callTool(turn, 'skill_load', { name: 'tides' }))[1]
      turn.say((await turn.sh(`${command} ${args.map((arg) => `'${arg}'`).join(' ')}; sh "${folder}/high.sh"`)).output)
    })
    const { output } = await front.turn((await front.newChat()).id, cue, { agent: 'alpha' })
    expect(output).toMatch(/^okapi in .*worker.*\nhigh at noon/)
  })

  test.skipIf(lacks('bubblewrap'))(
    'shows the status of an agent there, which holds a flow back, and is signed in through the front',
    async () => {
      const { api } = cluster.front
      const traits = cluster.puppet.traits('omega')
      traits.onRequest = (method) => {
        traits.signedIn ||= method === 'authenticate'
      }
      const flow = {
        name: 'one',
        description: 'A test',
        category: 'analysis',
        steps: [{ id: 'a', prompt: 'Go.' }],
        report: 'a',
      }
      const project = await api.createProject({
        path: makeRepo({ '.tenuto/flows/one.yaml': JSON.stringify(flow) }).path,
      })
      const run = { project_id: project.id, flow_name: 'one', agent: 'omega', input: { question: 'Why?' } }
      await expect(api.startRun(run)).rejects.toThrow(/On the worker one: omega is not signed in/)
      expect(await api.getAgent({ name: 'omega' })).toMatchObject({
        status: 'signed_out',
        reason: expect.stringContaining('On the worker one'),
        sign_in_methods: [{ id: 'code' }],
      })
      expect((await api.signInAgent({ name: 'omega', method_id: 'code' })).status).toBe('ready')
    },
  )
})
