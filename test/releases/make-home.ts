import { execFileSync } from 'node:child_process'
import fs from 'node:fs'
import path from 'node:path'
import { brotliCompressSync, constants } from 'node:zlib'
import { startTenuto, Tenuto } from '../support/daemon.ts'
import { startModel } from '../support/model.ts'
import { type Puppet, startPuppet } from '../support/puppet.ts'
import { makeRepo, type Repo } from '../support/repo.ts'
import { until } from '../support/wait.ts'
import { read, readAll } from './answers.ts'
import { SERVER_DUMP, serverProgram, unpackHome } from './unpack.ts'

/** Paths are stored in a home, so it is made in a place that says nothing of the machine. */
const PLACE = '/tmp/tenuto-release'
const NOT_DATA = ['token', 'daemon.log', 'address.json', 'lock', 'run']

/** Stores something of every kind, and gives the addresses at which to read it back. */
async function use(tenuto: Tenuto, puppet: Puppet, repo: Repo): Promise<string[]> {
  const { api } = tenuto
  const { id, project_id } = await tenuto.newChat(repo, { title: 'Greetings, 你好' })
  const reviewed = async () => ({ id, revision: (await api.getChanges({ id })).revision })
  const file = await api.uploadAttachment({ id, name: 'notes.txt', media_type: 'text/plain', data: btoa('Be polite.') })
  const { frame } = tenuto.watch(id)
  const asks = puppet.play(async (turn) => {
    turn.think('A greeting, then.')
    turn.plan([{ content: 'Write it', status: 'completed' }])
    await turn.ask('execute', 'echo hello > applied.txt')
    turn.tool('execute', 'echo hello > applied.txt').finish((await turn.sh('echo hello > applied.txt')).output)
    turn.say('I chose the aardvark greeting.')
  })
  const first = await tenuto.send(id, `Add a greeting. ${asks}`, { attachment_ids: [file.id] })
  await api.answerPermission({
    id: (await frame('permission_request')).request_id,
    option_id: 'allow_always',
    scope: 'project',
  })
  await tenuto.ended(first)
  await api.applyChanges(await reviewed())
  await tenuto.turn(id, puppet.runs('echo no > discarded.txt'), { agent: 'beta' })
  await api.discardChanges(await reviewed())
  await tenuto.turn(id, '/compact', { agent: 'tenuto' })
  await tenuto.turn(id, puppet.runs('echo staged > staged.txt'), {
    agent: 'alpha',
    review: { policy: 'always', agent: 'beta' },
  })
  await until('the review', async () => (await read(tenuto, `chats/${id}/reviews`)).items[0]?.outcome)
  await api.addComment({ id, path: 'staged.txt', line: 1, text: 'Say more.' })
  await api.addPin({ id, text: 'Keep it short.' })

  const { run_id } = await api.startRun({
    project_id,
    flow_name: 'investigate',
    input: { question: 'Who is greeted?' },
  })
  await until('the run', async () => (await api.getRun({ id: run_id })).report)
  const note = { scope: 'project', project_id, type: 'project', name: 'Tone' } as const
  for (const content of ['Greetings are formal.', 'Greetings are warm.']) await api.writeMemory({ ...note, content })
  await api.addFact({ project_id, subject: 'greeting', predicate: 'has_status', object: 'drafted' })
  await api.writeDiary({ project_id, text: 'The greeting took two tries.' })
  await api.createSchedule({ project_id, name: 'far-off', at: '2999-01-01T00:00:00Z', prompt: 'Greet again.' })
  await api.setBudget({ scope: 'chat', chat_id: id, tokens: 1_000_000 })

  const ofChat = [
    '',
    '/messages',
    '/changes',
    '/changes/patch',
    '/comments',
    '/discards',
    '/pins',
    '/reviews',
    '/summaries',
  ]
  const ofProject = ['applies', 'memory', 'memory/decisions', 'memory/facts', 'schedules']
  return [
    ...ofChat.map((part) => `chats/${id}${part}`),
    ...ofProject.map((list) => `${list}?project_id=${project_id}`),
    ...[`tasks/${first}`, `attachments/${file.id}`, `runs/${run_id}`, `runs/${run_id}/file?path=README.md`],
    ...[`projects/${project_id}/grants`, 'budgets'],
  ]
}

/**
 * Writes `home.tar.br`, with a home and its project's checkout, and `answers.json`, with what the API read from it.
 * Given the `url` of an empty database, the home uses that, and its dump goes into the archive too.
 */
export async function makeReleaseHome(folder: string, url?: string): Promise<void> {
  const [home, checkout] = ['home', 'checkout'].map((name) => path.join(PLACE, name))
  fs.mkdirSync(PLACE)
  for (const made of [home, checkout, folder]) fs.mkdirSync(made, { recursive: true })
  const [puppet, model] = [await startPuppet(), await startModel()]
  model.fallback = () => ({ text: 'A greeting was written and applied.' })
  puppet.traits('alpha').fallback = (turn) => turn.say('Everyone is, says README.md:1.')
  const builtIn = (url: string) =>
    `[providers.local]\napi = "openai-chat"\nbase_url = "${url}"\nmodels = ["m1"]\n[agents.tenuto]\nbackend = "native"\nmodel = "local/m1"\n`
  const config = `default_agent = "alpha"\n${builtIn(model.url)}${puppet.config('alpha')}${puppet.config('beta')}`
  const tenuto = await new Tenuto({ home, config, env: url ? { TENUTO_DATABASE_URL: url } : {} }).start()
  try {
    const addresses = await use(tenuto, puppet, makeRepo({ 'README.md': '# Greets everyone\n' }, checkout))
    const answers = await readAll(tenuto, addresses)
    fs.writeFileSync(path.join(folder, 'answers.json'), `${JSON.stringify(answers, null, 2)}\n`)
    await tenuto.stop()
    fs.writeFileSync(path.join(home, 'config.toml'), builtIn('http://127.0.0.1:8080/v1'))
    if (url) fs.writeFileSync(path.join(PLACE, SERVER_DUMP), dump(url))
    const leftOut = [...NOT_DATA.map((name) => `home/${name}`), 'checkout/.git/hooks'].map(
      (name) => `--exclude=${name}`,
    )
    const tar = execFileSync('tar', ['-c', '--numeric-owner', ...leftOut, ...fs.readdirSync(PLACE)], {
      cwd: PLACE,
      maxBuffer: 2 ** 30,
    })
    const params = { [constants.BROTLI_PARAM_QUALITY]: 9, [constants.BROTLI_PARAM_LGWIN]: 24 }
    fs.writeFileSync(path.join(folder, 'home.tar.br'), brotliCompressSync(tar, { params }))
  } finally {
    await Promise.all([tenuto.stop(), puppet.close(), model.close()])
    fs.rmSync(PLACE, { recursive: true })
  }
}

/** Without the `\restrict` lines, which an older psql does not know. */
function dump(url: string): string {
  const text = execFileSync(serverProgram('pg_dump'), ['--no-owner', url], { encoding: 'utf8', maxBuffer: 2 ** 30 })
  return text.replace(/^\\(un)?restrict .*\n/gm, '')
}

/** Writes `backup.tar.gz`, of the home that is in `folder`. */
export async function makeReleaseBackup(folder: string): Promise<void> {
  fs.mkdirSync(PLACE)
  const tenuto = await startTenuto({ home: unpackHome(folder, PLACE).home })
  try {
    const { code, stderr } = await tenuto.cli(['backup', path.join(folder, 'backup.tar.gz')])
    if (code !== 0) throw new Error(stderr)
  } finally {
    await tenuto.stop()
    fs.rmSync(PLACE, { recursive: true })
  }
}
