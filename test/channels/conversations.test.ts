import { createApi } from '@tenuto/client'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { callTool, toolNames } from '../support/agent-tools.ts'
import { flowText } from '../support/flows.ts'
import { stageInProcess } from '../support/in-process.ts'
import { writeFiles } from '../support/scratch.ts'
import { gate, until } from '../support/wait.ts'
import { channelConfig, newProject, personOn } from './rig.ts'
import { irc, startIrc } from './stand-ins/irc.ts'
import { startSlack } from './stand-ins/slack.ts'
import { startTelegram } from './stand-ins/telegram.ts'

const telegram = await startTelegram()
const slowSlack = await startSlack(2 * 86_400_000)
const network = irc.skip ? null : await startIrc()
const config = `[memory]\nrecall_timeout = "20s"\n${channelConfig('phone', telegram)}${channelConfig('slack', slowSlack)}${network ? channelConfig('irc', network) : ''}`
afterAll(() => Promise.all([telegram.close(), slowSlack.close(), network?.close()]))
const { tenuto, puppet } = await stageInProcess(config, { ...telegram.env, ...slowSlack.env, ...network?.env })

const on = (from: string, group?: string, thread?: string) => personOn(telegram, { from, group, thread })
const turnsWith = (cue: string) => puppet.turns.filter((turn) => turn.prompt.endsWith(cue))
const channel = async (name: string) => (await tenuto.api.listChannels()).items.find((each) => each.name === name)
const conversation = async (title: string) =>
  (await tenuto.api.listConversations()).items.find((each) => each.title === title)
const idle = (title: string) =>
  until(
    'the turn to end',
    async () => (await tenuto.api.getChat({ id: (await conversation(title)).chat_id })).status === 'idle',
  )
let sharedProject: string
beforeAll(async () => {
  sharedProject = (await newProject(tenuto.api)).project_id
})

/** The owner, under another name on the platform. */
async function paired(name: string, project_id = sharedProject) {
  const person = on(name)
  await person.pair(tenuto.api, project_id)
  return person
}

async function addUser(name: string, role: 'member' | 'viewer', project_id: string) {
  const { id, token } = await tenuto.api.createUser({ name, role, project_ids: [project_id] })
  const api = createApi({ url: tenuto.url, token })
  await on(name).pair(api, project_id)
  return { id, api }
}

describe('who is heard', () => {
  test('a stranger runs nothing, a code works once, and the token reaches no agent', async () => {
    const { code } = await tenuto.api.createPairing({ project_id: sharedProject })
    const [ada, mallory] = [on('ada'), on('mallory')]
    const cue = puppet.runs('env')
    await mallory.gets(cue, 'not paired')
    await ada.gets(`/pair ${code.toLowerCase()}`, 'You are paired as Owner (admin)')
    await mallory.gets(`/pair ${code}`, 'wrong, used or too old')
    await mallory.say(cue)
    await ada.gets(cue, 'PATH=')
    expect(turnsWith(cue)).toHaveLength(1)
    expect(JSON.stringify(ada.all())).not.toContain('TELEGRAM_TOKEN')
    expect(await conversation('mallory')).toBeUndefined()

    await ada.gets('/unpair', 'paired no longer')
    await ada.gets('/whoami', 'not paired')
  })

  test('a stranger who wrote while the daemon was away is told how to pair', async () => {
    await tenuto.stop()
    await on('early').say('hello')
    await tenuto.start()
    await on('early').sees('not paired')
  })

  test('a message that has waited for over a day does not run, and its writer is told', async () => {
    const rip = personOn(slowSlack, { from: 'rip' })
    await rip.pair(tenuto.api, sharedProject)
    await tenuto.stop()
    await rip.say('deploy the shop')
    slowSlack.forget()
    await tenuto.start()
    await rip.sees(/"deploy the shop" was not run.*Send it again/)
    expect((await conversation('rip')).chat_id).toBeNull()
  })

  test("a user's role and projects apply, and a removed user is a stranger", async () => {
    const project_id = sharedProject
    const vic = await addUser('vic', 'viewer', project_id)
    await on('vic').gets('change everything', 'A viewer can read, but change nothing')
    await on('vic').gets('/whoami', 'You are vic (viewer)')
    const own = await conversation('vic')
    expect((await vic.api.listConversations()).items).toEqual([own])
    await expect(vic.api.updateConversation({ id: own.id, global_memory: true })).rejects.toThrow('Only an admin')
    const other = await newProject(tenuto.api)
    await expect(vic.api.createPairing(other)).rejects.toMatchObject({ code: 'not_found' })
    await on('vic').gets(`/project ${other.repo.path}`, 'You have no project of that name')

    await tenuto.api.removeUser({ id: vic.id })
    await on('vic').gets('/whoami', 'not paired')
  })

  test('a group is answered when it names the bot, a thread has its own chat, and only a member answers a request', async () => {
    const project_id = sharedProject
    await paired('bea')
    await addUser('val', 'viewer', project_id)
    const [bea, val, stranger] = [on('bea', 'team'), on('val', 'team'), on('sam', 'team')]
    const unnamed = puppet.says('overheard')
    await bea.say(unnamed, { mention: false })
    const cue = puppet.play(async (turn) => turn.say(`It was ${await turn.ask('execute', 'make docs')}`))
    const request = await bea.gets(cue, '$ make docs')
    stranger.press(request, 'Allow once')
    await bea.sees('not paired')
    val.press(request, 'Allow once')
    await bea.sees('A viewer can read')
    bea.press(request, 'Refuse')
    await bea.sees('It was reject_once')
    await until('the buttons to go', () => request.buttons.length === 0)
    expect(turnsWith(unnamed)).toEqual([])

    await on('bea', 'team', 'bug').gets(puppet.says('In the thread'), 'In the thread')
    const chats = (await tenuto.api.listConversations()).items.filter(({ title }) => title === 'team')
    expect(chats.map(({ kind }) => kind)).toEqual(['group', 'thread'])
    expect(chats[0].chat_id).not.toBe(chats[1].chat_id)
  })
})

describe('replies', () => {
  test('a reply streams into one message, and a long one is cut in order past a rate limit', async () => {
    const cyd = await paired('cyd')
    const more = gate()
    const words = Array.from({ length: 2000 }, (_, at) => `w${at}`)
    const cue = puppet.play(async (turn) => {
      turn.say('Beginning, @everyone')
      await more.opened
      turn.say(` ${words.join(' ')}`)
    })
    const first = await cyd.gets(cue, 'Beginning')
    telegram.limitNext(1)
    more.open()
    await cyd.sees('w1999')
    const pieces = cyd.all().slice(cyd.all().indexOf(first))
    expect(pieces.map(({ text }) => text).join(' ')).toBe(`Beginning, @everyone ${words.join(' ')}`)
    expect(pieces.flatMap(({ mentions }) => mentions)).toEqual([])
  })

  test('a question is answered by a button or a number, and /abort stops a turn', async () => {
    const dee = await paired('dee')
    const cue = puppet.play(async (turn) => {
      turn.say(`Got ${await turn.question('Which colour?', ['red', 'green'])}.`)
      turn.say(`Then ${await turn.question('Which size?', ['small', 'large'])}.`)
      await turn.cancelled
    })
    dee.press(await dee.gets(cue, 'Which colour?'), 'green')
    await dee.sees('Which size?')
    await dee.gets('2', 'Then large.')
    await dee.say('/abort')
    expect((await dee.sees('[Stopped.]')).text).toBe('Then large.\n\n[Stopped.]')
    await dee.sees('Got green.')
    await dee.gets('/nonsense', 'There is no command /nonsense')
    await dee.gets('/agent beta', 'goes to beta')
    await dee.gets('/model', /large\nbeta uses/)
  })

  test('files go both ways, changes are summed up with their checks, and apply asks first', async () => {
    const { repo, project_id } = await newProject(tenuto.api)
    await tenuto.api.updateProject({ id: project_id, checks: ['echo too short; false'] })
    const eve = await paired('eve', project_id)
    await eve.gets('', 'Say what to do with it', {
      file: { name: 'notes.txt', mediaType: 'text/plain', data: Buffer.from('use tabs') },
    })
    const cue = puppet.play(async (turn) => {
      await turn.sh('echo hello > new.txt')
      turn.update({
        sessionUpdate: 'agent_message_chunk',
        content: { type: 'image', mimeType: 'image/png', data: 'AAEC' },
      })
    })
    await eve.gets(cue, 'A new.txt +1 −0')
    expect(JSON.stringify(puppet.turns.at(-1).blocks)).toContain('use tabs')
    expect(eve.all().find(({ file }) => file).file.data).toEqual(Buffer.from([0, 1, 2]))
    await eve.sees(/Checks failed\n.*\ntoo short/)
    await eve.say('/diff')
    await until('the patch', () => eve.all().find(({ file }) => file?.data.includes('+hello')))
    await eve.say('/file new.txt')
    await until('the file', () => eve.all().find(({ file }) => file?.name === 'new.txt'))

    const lapsed = await eve.gets('/apply', 'Apply this to the checkout?')
    const button = { ...lapsed }
    await eve.gets(puppet.says('Thought again'), 'Thought again')
    await idle('eve')
    eve.press(button, 'Apply')
    await eve.sees('waits no longer')
    const offer = await eve.gets('/APPLY', /The checks failed.*\nApply this/)
    expect(repo.read('new.txt')).toBeNull()
    eve.press(offer, 'Apply')
    await until('the apply', () => repo.read('new.txt') === 'hello\n')
  })

  test('a file that comes with an answer is kept, and /diff sends only the files that it names', async () => {
    const gil = await paired('gil')
    const cue = puppet.play(async (turn) => {
      await turn.question('Which error?', ['none'])
      await turn.sh('for name in one two three; do echo $name > $name.txt; done')
    })
    await gil.gets(cue, 'Which error?')
    const file = { name: 'error.txt', mediaType: 'text/plain', data: Buffer.from('out of walruses') }
    await gil.gets('this one', 'Say what to do with it', { file })
    await gil.sees('3 files staged')
    await gil.gets(puppet.says('Read it'), 'Read it')
    expect(JSON.stringify(puppet.turns.at(-1).blocks)).toContain('out of walruses')
    await gil.say('/diff one.txt two.txt')
    const patch = await until('the patch', () => gil.all().find((message) => message.file))
    expect(patch.file.data.toString().match(/^\+\w+/gm)).toEqual(['+one', '+two'])
  })

  test('a file whose caption is /new or /answer goes with the next message', async () => {
    const ike = await paired('ike')
    const fileOf = (text: string) => ({ file: { name: 'a.txt', mediaType: 'text/plain', data: Buffer.from(text) } })
    await ike.gets('/new', /next message|Say what to do/, fileOf('out of otters'))
    await ike.gets(
      puppet.play(async (turn) => {
        await turn.question('Which error?', ['none'])
        turn.say('Noted')
      }),
      'Which error?',
    )
    expect(JSON.stringify(puppet.turns.at(-1).blocks)).toContain('out of otters')
    await ike.gets('/answer this one', 'Noted', fileOf('out of seals'))
    await ike.gets(puppet.says('Read it'), 'Read it')
    expect(JSON.stringify(puppet.turns.at(-1).blocks)).toContain('out of seals')
  })

  test("a flow's approval has buttons, and its report follows", async () => {
    const fay = await paired('fay')
    writeFiles(tenuto.home, {
      'flows/gated.yaml': flowText([{ id: 'ask', approve: 'Ship it?' }], { name: 'gated', category: 'analysis' }),
    })
    const ask = await fay.gets('/gated now', 'Ship it?')
    expect(ask.buttons.map(({ label }) => label)).toEqual(['Approve', 'Refuse'])
    await fay.gets('/answer 1 with care', /The flow gated has finished.*with care/s)
  })
})

describe('memory and news', () => {
  test('a group is told its own memory and nothing personal, and so is what works for it', async () => {
    const { project_id } = await newProject(tenuto.api)
    const { api } = tenuto
    writeFiles(tenuto.home, { 'workspace/USER.md': 'Lives in Quito.', 'workspace/SOUL.md': 'Be terse.' })
    await api.writeMemory({ scope: 'project', project_id, type: 'user', name: 'Diet', content: 'Allergic to walnuts.' })
    await api.writeMemory({
      scope: 'project',
      project_id,
      type: 'project',
      name: 'Tabs',
      content: 'We indent with tabs.',
    })
    const [direct, group] = [await paired('hal', project_id), on('hal', 'club')]
    await direct.gets('/remember here: my locker code is kumquat', 'for this conversation alone')
    await direct.gets(`my salary is confidential ${puppet.says('Noted')}`, 'Noted')
    expect(puppet.turns.at(-1).prompt).toMatch(/Quito.*walnuts/s)

    await group.gets('/remember here: standup is at nine', 'for this conversation alone')
    const { id } = await conversation('club')
    await tenuto.cli(['channel', 'instructions', id, 'Answer in French.'])
    const told: string[] = []
    const child = puppet.play((turn) => told.push(turn.prompt))
    const cue = puppet.play(async (turn) => {
      told.push(turn.prompt, (await toolNames(turn)).join(' '))
      for (const match of ['words', 'regex']) {
        for (const query of ['walnuts', 'kumquat', 'salary'])
          told.push(await callTool(turn, 'memory_search', { query, ...(match === 'regex' && { match }) }))
      }
      told.push(
        await callTool(turn, 'memory_browse', {}),
        await callTool(turn, 'delegate', { tasks: [{ prompt: child }] }),
      )
      turn.say('Looked')
    })
    await group.gets(cue, 'Looked')
    for (const wanted of ['Be terse', 'Answer in French', 'standup is at nine', 'indent with tabs'])
      expect(told[0]).toContain(wanted)
    expect(told.filter((text) => text.includes('Be terse'))).toHaveLength(2)
    expect(told.join('\n')).not.toMatch(/Quito|walnuts|kumquat|salary|memory_memo|memory_facts/)

    const chat = await api.createChat({ project_id })
    await tenuto.turn(chat.id, puppet.says('ok'))
    expect(puppet.turns.at(-1).prompt).not.toMatch(/kumquat|standup|French/)

    await group.gets('/remember everywhere: builds use nix', 'has not let this conversation')
    expect((await tenuto.cli(['channel', 'set', id, '--global-memory', 'on'])).code).toBe(0)
    await group.gets('/remember everywhere: builds use nix', 'Remembered, for every project')
  })

  test("notifications and a schedule's result go where they are wanted, and a deleted chat makes room for another", async () => {
    const { project_id } = await newProject(tenuto.api)
    const { api } = tenuto
    writeFiles(tenuto.home, { 'workspace/USER.md': 'Lives in Quito.' })
    const [direct, group] = [await paired('ivy', project_id), on('ivy', 'ops')]
    for (const where of [direct, group]) await where.gets('/notify finished', 'come here: finished')
    const chat = await api.createChat({ project_id, title: 'Secret plan' })
    await tenuto.turn(chat.id, puppet.says('All set'))
    await direct.sees(/Finished: Secret plan\nAll set/)
    await group.sees('Some work has finished')
    const lea = await addUser('lea', 'member', project_id)
    await lea.api.sendMessage({ id: (await lea.api.createChat({ project_id })).id, text: puppet.says('Hers alone') })
    const ends = () => group.all().filter(({ text }) => text === 'Some work has finished.')
    await until("the group to hear of another member's work", () => ends().length === 2)
    await direct.gets('/notify off', 'No notifications')
    expect(JSON.stringify([direct.all(), group.all()])).not.toContain('Hers alone')

    const prompt = puppet.says('Nightly is green')
    const schedule = await api.createSchedule({ project_id, name: 'nightly', at: '2999-01-01T00:00:00Z', prompt })
    await api.updateConversation({ id: (await conversation('ops')).id, schedule_ids: [schedule.id] })
    await api.runSchedule({ id: schedule.id })
    await group.sees('Nightly is green')
    expect(turnsWith(prompt)[0].prompt).not.toContain('Quito')
    expect(JSON.stringify(group.all())).not.toContain('Secret plan')

    await group.gets(`/chat ${chat.id}`, 'only chats of its own')
    await direct.gets(`/chat ${chat.id.slice(0, 8)}`, 'We go on with "Secret plan"')
    await tenuto.turn(chat.id, puppet.says('From the web'))
    await direct.sees('From the web')
    await until('the chat to be deleted', () => api.deleteChat({ id: chat.id }).catch(() => null))
    await direct.gets(puppet.says('Afresh'), 'Afresh')
  })
})

test.skipIf(irc.skip)(
  'on IRC, choices are numbered, and a pairing does not pass to the next holder of a nick',
  async () => {
    await until('IRC', async () => (await channel('irc')).state === 'connected')
    const jon = personOn(network, { from: 'jon' })
    await jon.pair(tenuto.api, sharedProject)
    const held = gate()
    const cue = puppet.play(async (turn) => {
      turn.say(`It was ${await turn.ask('execute', 'make docs')}\nQUIT`)
      await turn.ask('execute', 'make more')
      await held.opened
      turn.say('For jon alone')
    })
    await jon.gets(cue, 'Answer with a number')
    await jon.gets('1', 'make more')
    expect(jon.all().map(({ text }) => text)).toEqual(
      expect.arrayContaining(['1. Allow once', 'It was allow_once', 'QUIT']),
    )
    await jon.say('1')
    await until('both answers', () => jon.all().filter(({ text }) => text === '→ Allow once (Owner)').length === 2)

    await network.takeOver('jon')
    held.open()
    await until('the reply to wait', async () => (await channel('irc')).last_error?.message.includes('somebody else'))
    await jon.gets('/whoami', 'not paired')
    expect(jon.all()).toHaveLength(1)
  },
)

test('a channel follows the settings, and says which variable it lacks', async () => {
  const edit = async (change) =>
    tenuto.api.updateSettings({ digest: (await tenuto.api.getSettings()).digest, ...change })
  await edit({ set: [{ key: ['channels', 'other'], value: { ...telegram.settings, token_env: 'ABSENT' } }] })
  const { last_error } = await until('its failure', () =>
    channel('other').then((now) => now?.state === 'failing' && now),
  )
  expect(last_error.message).toContain('Set ABSENT')
  await edit({ unset: [['channels', 'other']] })
  expect(await channel('other')).toBeUndefined()
})

test('a pairing ends with the token that made it', async () => {
  const kim = await paired('kim')
  await tenuto.api.rotateToken()
  await kim.gets('/whoami', 'not paired')
})
