import fs from 'node:fs'
import path from 'node:path'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { Cluster, type WorkerProcess } from '../../../support/cluster.ts'
import { storeIn, wordsInStore } from '../../../support/objects.ts'
import { lacks } from '../../../support/programs.ts'
import { makeRepo, Repo } from '../../../support/repo.ts'
import { Folder, twoRepos } from '../../../support/roots.ts'

describe.skipIf(lacks('postgres'))('a chat on a worker', () => {
  const cluster = new Cluster()
  let worker: WorkerProcess
  beforeAll(async () => {
    await cluster.start()
    worker = await cluster.addWorker('one')
  })
  afterAll(() => cluster.stop())

  test("keeps the agent's git and ignored files from host to host, and leaves nothing once deleted", async () => {
    const { front, puppet } = cluster
    const repo = makeRepo({ '.gitignore': '.env\ndeps\nbig\n', '.worktreeinclude': 'deps\n', f: '1\n' })
    repo.write({ 'deps/tool': 'tool\n' })
    fs.symlinkSync('tool', path.join(repo.path, 'deps/link'))
    const { id, project_id } = await front.newChat(repo)
    const run = async (script: string) => (await front.turn(id, puppet.runs(script))).output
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
    await front.turn(next.id, puppet.runs('echo okapi > f'))
    expect(await (await front.api.getPatch({ id: next.id })).text()).toContain('+okapi')
  })

  test("works in a folder with no git, and in several repos with each one's history and rules", async () => {
    const { front, puppet } = cluster
    const [notes, { folder, api, web }] = [new Folder({ note: 'one\n' }), twoRepos()]
    api.write({ '.git/info/exclude': '*.tmp\n' })
    const work = async (checkout: Folder, script: string, commit?: object) => {
      await front.api.createProject({ path: checkout.path, plain: true })
      const { id } = await front.newChat(checkout)
      const { host, output } = await front.turn(id, puppet.runs(script))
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
})
