// The limits page, gone through on one daemon whose heap is capped. If anything outgrows that heap, the daemon dies.
import { randomBytes } from 'node:crypto'
import fs from 'node:fs'
import path from 'node:path'
import { MAX_ATTACHMENT_BYTES, MAX_MESSAGE_BYTES, routes } from '@tenuto/contracts'
import { describe, expect, test, vi } from 'vitest'
import { z } from 'zod'
import { lacks } from '../support/programs.ts'
import { makeRepo } from '../support/repo.ts'
import { scratchFolder, writeFiles } from '../support/scratch.ts'
import { stage } from '../support/stage.ts'
import { until } from '../support/wait.ts'

vi.setConfig({ testTimeout: 300_000 })

const MIB = 2 ** 20
const heard = path.join(scratchFolder('hook'), 'heard')
const { tenuto, puppet } = await stage(
  `[[hooks]]\nname = "guard"\nevent = "changes.pre_apply"\nmode = "sync"\nrequired = true\ntimeout = "60s"\ncommand = "sh"\nargs = ["-c", "tail -c 100 > '${heard}'"]\n`,
  { NODE_OPTIONS: '--max-old-space-size=256' },
)
const refused = (code: string) => ({ code })
const partsOf = async (id: string) => (await tenuto.api.listMessages({ id, limit: 1 })).items[0].parts
const ended = (id: string) =>
  until(
    'the end of the run',
    async () => (await tenuto.api.listRuns()).items.some((run) => run.id === id && run.status !== 'running'),
    240_000,
  ).then(() => tenuto.api.getRun({ id }))

async function runFlow(chat, steps: object[]) {
  const flow = { name: 'f', description: 'd', category: 'analysis', steps, report: steps.at(-1).id }
  writeFiles(tenuto.home, { 'flows/f.yaml': JSON.stringify(flow) })
  const request = { project_id: chat.project_id, chat_id: chat.id, flow_name: 'f', input: { question: '' } }
  return ended((await tenuto.api.startRun(request)).run_id)
}

describe('requests', () => {
  test('each field that the page names is refused one past its bound', async () => {
    const page = fs.readFileSync(new URL('../../docs/reference/limits.md', import.meta.url), 'utf8')
    const names = [...page.matchAll(/<!-- ([^/]*?) -->/g)].flatMap(([, list]) => list.split(' '))
    const fields = names
      .map((name) => name.split('.'))
      .filter(([route, ...keys]) => route in routes && keys.length === 1)
    expect(fields.length).toBeGreaterThan(12)
    for (const [route, key] of fields) {
      const given = z.toJSONSchema(routes[route].input, { io: 'input' }).properties[key]
      const { maxLength, maxItems, maximum } = given.anyOf?.[0] ?? given
      const value = maxLength ? 'x'.repeat(maxLength + 1) : maxItems ? Array(maxItems + 1).fill('x') : maximum + 1
      const error = await tenuto.api[route]({ id: 'x', [key]: value }).catch((error) => error)
      expect
        .soft(error, `${route}.${key}`)
        .toMatchObject({ code: 'invalid_request', message: expect.stringContaining(key) })
    }
  })

  test('the longest message is counted in bytes, and arrives whole', async () => {
    const { id } = await tenuto.newChat()
    const text = `${'€'.repeat((MAX_MESSAGE_BYTES - 1) / 3)}x`
    await expect(tenuto.send(id, `${text}x`)).rejects.toMatchObject(refused('too_large'))
    // The refusal comes while the request is still being sent, so it is tried often.
    for (let tries = 0; tries < 10; tries++)
      await expect(tenuto.send(id, text.repeat(10))).rejects.toMatchObject(refused('too_large'))
    expect((await tenuto.turn(id, text)).state).toBe('completed')
    expect(puppet.turns.at(-1).prompt.endsWith(text)).toBe(true)
  })

  test('the longest command, comment, commit message and memory work in characters of three bytes', async () => {
    const { id, project_id } = await tenuto.newChat()
    const wide = (count: number) =>
      Array.from(randomBytes(count), (byte, at) => String.fromCharCode(0x4e00 + byte + (at % 64) * 256)).join('')
    const { task_id } = await tenuto.api.runCommand({ id, command: `echo ${'語'.repeat(99_987)} > b.txt` })
    expect(await tenuto.ended(task_id)).toMatchObject({ state: 'completed', error: null })
    expect((await tenuto.api.getFileContent({ id, path: 'b.txt', side: 'new' })).size).toBe(3 * 99_987 + 1)
    await tenuto.api.addComment({ id, path: 'b.txt', side: 'new', line: 1, text: wide(20_000) })
    await tenuto.api.updateChat({ id, title: wide(200) })
    const { revision } = await tenuto.api.getChanges({ id })
    await tenuto.api.saveBranch({ id, revision, branch: 'wide', message: wide(20_000) })
    for (const content of [wide(20_000), randomBytes(10_000).toString('hex').replace(/\d/g, 'q')]) {
      await tenuto.api.writeMemory({
        project_id,
        scope: 'project',
        type: 'project',
        name: content.slice(0, 20),
        content,
      })
      await tenuto.api.searchMemory({ project_id, query: content })
    }
  })

  test('the longest import is stored and exported whole', async () => {
    const { project_id } = await tenuto.newChat()
    const messages = Array.from({ length: 20_000 }, (_, at) => ({
      role: 'user',
      text: `${at}`,
      created_at: '2020-01-01T00:00:00Z',
    }))
    const { id } = await tenuto.api.importChat({ project_id, title: 'Long', messages })
    const exported = await (await tenuto.api.exportChat({ id, format: 'json' })).text()
    expect(exported).toBe(`${JSON.stringify(JSON.parse(exported), null, 2)}\n`)
    expect(JSON.parse(exported).messages.map(({ text }) => text)).toEqual(messages.map(({ text }) => text))
    await tenuto.api.deleteChat({ id })
  })

  test('attachments are counted together, as an agent gets them', async () => {
    const { id } = await tenuto.newChat()
    const upload = async (name: string, content: Buffer) =>
      (await tenuto.api.uploadAttachment({ id, name, media_type: 'image/png', data: content.toString('base64') })).id
    const send = (attachment_ids: string[]) => tenuto.turn(id, 'look', { attachment_ids })
    const png = Buffer.concat([Buffer.from('89504e470d0a1a0a0000000d49484452', 'hex')], MAX_ATTACHMENT_BYTES)
    await expect(upload('over.png', Buffer.concat([png, Buffer.alloc(1)]))).rejects.toMatchObject(refused('too_large'))
    const [largest, quotes] = await Promise.all([upload('a.png', png), upload('a.txt', Buffer.alloc(15 * MIB, '"'))])
    for (const ids of [Array(20).fill(largest), [largest, largest], [quotes]]) {
      await expect(send(ids)).rejects.toMatchObject(refused('too_large'))
    }
    expect(await send([largest])).toMatchObject({ state: 'completed', error: null })
    expect(Buffer.from(puppet.turns.at(-1).blocks.find(({ data }) => data).data, 'base64').equals(png)).toBe(true)
  })
})

describe('what an agent sends', () => {
  test('the longest line is cut to size, and longer or denser ones are left out, each with a note', async () => {
    const { id, project_id } = await tenuto.newChat()
    const cue = puppet.play((turn) => {
      turn.tool('execute', 'cat').finish(`€ start ${'x'.repeat(63 * MIB)} end`)
      turn.raw(`{"jsonrpc":"2.0","method":"session/update","params":[${'{},'.repeat(5_000_000)}{}]}`)
      turn.raw('x'.repeat(65 * MIB))
      turn.say('€'.repeat(4_000_001))
      turn.session.history.length = 0
    })
    await tenuto.turn(id, cue)
    const [tool, ...rest] = await partsOf(id)
    expect(tool.output).toMatch(/^€ start x+\n\[… \d+ characters cut …\]\nx+ end$/)
    expect(rest.map((part) => part.code ?? part.text.length)).toEqual([
      'output_cut',
      'output_cut',
      4_000_000,
      'output_cut',
    ])
    const exported = JSON.parse(await (await tenuto.api.exportChat({ id, format: 'json' })).text())
    expect(exported.messages.map(({ text }) => text.length)).toEqual([cue.length, 4_000_000])
    // The indexer reads the reply whole, within the heap. The small batches that follow would only slow the other tests.
    await until('the index', async () => (await tenuto.api.getMemoryHealth({ project_id })).indexed.message > 1)
    await tenuto.api.deleteChat({ id })
  })

  test('a command that prints more than the heap holds keeps its end', async () => {
    const { id } = await tenuto.newChat()
    await tenuto.ended((await tenuto.api.runCommand({ id, command: 'yes | head -c 300000000; echo end' })).task_id)
    expect((await partsOf(id))[0].output).toMatch(/^\[earlier output is left out\]\n[y\n]{31996}end\n$/)
  })

  test('an agent that quits in mid-turn is not said to have exited well', async () => {
    const task = await tenuto.turn(
      (await tenuto.newChat()).id,
      puppet.play((turn) => turn.crash('too long', 0)),
    )
    expect(task.error.message).toMatch(/^alpha closed its connection and quit without an answer\..*too long/s)
  })
})

describe('changes', () => {
  test('the largest file that shows its hunks does so with the most lines that it can have', async () => {
    const { id } = await tenuto.newChat(makeRepo({ 'a.txt': 'a\n'.repeat(MIB) }))
    await tenuto.turn(id, puppet.runs(`yes b | head -c ${2 * MIB} > a.txt; (cat a.txt; echo) > b.txt`))
    expect((await tenuto.api.getFileDiff({ id, path: 'a.txt' })).hunks[0].lines.length).toBe(2 * MIB)
    expect(await tenuto.api.getFileDiff({ id, path: 'b.txt' })).toMatchObject({ too_large: true, hunks: [] })
  })

  test.skipIf(lacks('bubblewrap'))(
    'a huge file is named in a review, and is whole in a patch, for a hook and in an apply',
    async () => {
      const repo = makeRepo()
      const chat = await tenuto.newChat(repo)
      const { id } = chat
      await tenuto.turn(id, puppet.runs(`yes '€ ${'row '.repeat(50)}' | head -n 520000 > data.csv; echo last > z.txt`))
      const run = await runFlow(chat, [
        { id: 'diff', code: 'collect-diff' },
        { id: 'look', needs: ['diff'], prompt: `{{needs}} ${puppet.says('See data.csv:7 and data.csv:500000.')}` },
      ])
      expect(run.steps[0].output).toMatch(/^.{0,900}\+last\n\[Too large to compare.*data\.csv/s)
      expect(run.citations).toMatchObject([{ line: 7, status: 'verified' }])
      expect(run.report).toContain('data.csv:500000 **[⚠ unverified: file too large to check]**')

      const tooLarge = [
        () => tenuto.api.getRunFile({ id: run.id, path: 'data.csv' }),
        () => tenuto.api.getFileContent({ id, path: 'data.csv', side: 'new' }),
        () => tenuto.api.addComment({ id, path: 'data.csv', side: 'new', line: 1, text: 'Why?' }),
      ]
      for (const call of tooLarge) await expect(call()).rejects.toMatchObject(refused('too_large'))
      const patch = await tenuto.api.getPatch({ id })
      expect([patch.size > 100 * MIB, await patch.slice(-6).text()]).toEqual([true, '+last\n'])
      await tenuto.api.applyChanges({ id, revision: (await tenuto.api.getChanges({ id })).revision })
      expect(fs.readFileSync(heard, 'utf8')).toMatch(/\+last\\n"}\n$/)
      expect(fs.statSync(path.join(repo.path, 'data.csv')).size).toBe(520_000 * 205)
    },
  )
})

describe('flows', () => {
  const copies = (count: number, need: string) =>
    Array.from({ length: count }, (_, at) => ({ id: `copy${at}`, code: 'render', needs: [need] }))

  test.skipIf(lacks('bubblewrap'))(
    'the most steps share the room of a run, and a long answer stays whole in its chat',
    async () => {
      const chat = await tenuto.newChat()
      const first = { id: 'talk', prompt: puppet.says(`start ${'word '.repeat(700_000)}end`) }
      await expect(runFlow(chat, [first, ...copies(100, 'talk')])).rejects.toMatchObject(refused('invalid_flow'))
      const { status, steps } = await runFlow(chat, [first, ...copies(99, 'talk')])
      expect(status).toBe('completed')
      expect(steps.reduce((sum, { output }) => sum + output.length, 0)).toBeLessThanOrEqual(16 * MIB)
      expect(steps.at(-1).output).toMatch(
        new RegExp(`^start [^[]*\\[Note: \\d+ bytes were cut.*${steps[0].chat_id}[^[]* end$`),
      )
      expect((await tenuto.api.getTask({ id: steps[0].task_id })).output).toHaveLength(3_500_009)
    },
  )

  test('a template that multiplies its input fails its step', async () => {
    const steps = [
      { id: 'a', code: 'render', template: 'x'.repeat(100_000) },
      { id: 'b', code: 'render', needs: ['a'], template: '{{needs}}'.repeat(50_000) },
    ]
    expect((await runFlow(await tenuto.newChat(), steps)).steps[1].error).toMatchObject(refused('too_large'))
  })
})
