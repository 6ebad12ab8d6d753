import { strToU8, zipSync } from 'fflate'
import { expect, test } from 'vitest'
import { callTool } from '../../support/agent-tools.ts'
import { launchFlow } from '../../support/flows.ts'
import { stageInProcess } from '../../support/in-process.ts'
import { makeRepo } from '../../support/repo.ts'
import { until } from '../../support/wait.ts'

const { tenuto, puppet } = await stageInProcess()

const call = async (chat, name, input) =>
  (
    await tenuto.turn(
      chat.id,
      puppet.play(async (turn) => turn.say(await callTool(turn, name, input))),
    )
  ).output
const make = (chat, type, content) => call(chat, 'artifact_create', { type, title: `A <${type}>`, content })
const idIn = (answer) => /artifacts\/(\w+)/.exec(answer)[1]
const download = async (id, format?) => (await tenuto.api.downloadArtifact({ id, format })).text()

test('artifacts are checked, are no change, name each other within their project, and go with their chat', async () => {
  const [chat, stranger] = [await tenuto.newChat(), await tenuto.newChat()]
  const table = idIn(await make(chat, 'table', 'a,b\r\n=1+1,-4.5\n" @x",-1+2\n<b>,é'))
  expect(await download(table)).toBe('a,b\r\n"\'=1+1",-4.5\r\n"\' @x","\'-1+2"\r\n<b>,é\r\n')
  const report = idIn(await make(chat, 'report', `# Sums\n\n![](/artifacts/${table})`))
  expect((await tenuto.api.getArtifact({ id: report })).page).toMatch(/<h1>Sums.*<td>&lt;b&gt;<td>é/s)
  expect(await download(report)).toMatch(/default-src 'none'.*sandbox="allow-scripts"/s)
  expect(await call(chat, 'artifact_read', { id: `/artifacts/${report}` })).toContain('# Sums')

  expect(await make(chat, 'report', '![](/artifacts/nothing)')).toMatch(/There is no artifact nothing/)
  expect(await make(chat, 'chart', '{series: []}')).toMatch(/as JSON/)
  expect(await make(chat, 'table', 'a,"b')).toMatch(/not CSV/)
  expect(await call(stranger, 'artifact_read', { id: table })).toMatch(/There is no artifact/)
  expect((await tenuto.api.listArtifacts({ id: chat.id })).items.map(({ id }) => id)).toEqual([table, report])
  expect((await tenuto.api.getChat({ id: chat.id })).changed_files).toBe(0)

  await tenuto.cli(['artifacts', 'delete', table, '--yes'])
  expect((await tenuto.cli(['artifacts', 'save', report])).stdout).toContain('This has been deleted')
  await tenuto.api.deleteChat({ id: chat.id })
  await expect(download(report)).rejects.toMatchObject({ code: 'not_found' })
})

test('a sub-agent lists the artifacts of the chat that it works for, its own among them', async () => {
  const chat = await tenuto.newChat()
  let listed = ''
  const prompt = puppet.play(async (turn) => {
    await callTool(turn, 'artifact_create', { type: 'table', title: 'Costs', content: 'a\n1' })
    listed = await callTool(turn, 'artifact_read', {})
    turn.say('Done.')
  })
  await call(chat, 'delegate', { tasks: [{ agent: 'alpha', prompt }] })
  const [{ id }] = (await tenuto.api.listArtifacts({ id: chat.id })).items
  expect(listed).toBe(`${id} table: Costs`)
})

function workbook(cells) {
  const schemas = 'http://schemas.openxmlformats.org'
  const parts = {
    '[Content_Types].xml':
      '<Types><Override PartName="/xl/workbook.xml" ContentType="application/vnd.openxmlformats-officedocument.spreadsheetml.sheet.main+xml"/></Types>',
    'xl/workbook.xml': `<workbook xmlns:r="${schemas}/officeDocument/2006/relationships"><sheets><sheet name="Costs" sheetId="1" r:id="rId1"/></sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships><Relationship Id="rId1" Type="${schemas}/officeDocument/2006/relationships/worksheet" Target="worksheets/sheet1.xml"/></Relationships>`,
    'xl/worksheets/sheet1.xml': `<worksheet><sheetData><row r="1">${cells}</row></sheetData></worksheet>`,
  }
  return Buffer.from(zipSync(Object.fromEntries(Object.entries(parts).map(([name, xml]) => [name, strToU8(xml)]))))
}

test('a spreadsheet reaches an agent as text, and once it is deleted no longer does', async () => {
  const chat = await tenuto.newChat()
  const upload = (bytes) =>
    tenuto.api.uploadAttachment({ id: chat.id, name: 'costs.xlsx', media_type: '', data: bytes.toString('base64') })
  const bytes = workbook('<c r="A1" t="inlineStr"><is><t>tea, green</t></is></c><c r="B1"><f>1+2</f><v>3</v></c>')
  const { id } = await upload(bytes)
  const task = await tenuto.turn(chat.id, 'Sum it', { attachment_ids: [id] })
  expect(puppet.turns.at(-1).prompt).toContain('# Sheet: Costs\n"tea, green",3')
  expect(Buffer.from(await (await tenuto.api.getAttachment({ id })).arrayBuffer())).toEqual(bytes)
  await expect(upload(workbook('<c r="A1"><v>1</c></oops>'))).rejects.toMatchObject({ code: 'unsupported_attachment' })

  await tenuto.api.deleteAttachment({ id })
  await expect(tenuto.api.getAttachment({ id })).rejects.toMatchObject({ code: 'not_found' })
  expect((await tenuto.api.listAttachments({ id: chat.id })).items).toEqual([])
  await tenuto.ended((await tenuto.api.retryTask({ id: task.id })).task_id)
  expect(puppet.turns.at(-1).prompt).toMatch(/^(?!.*tea).*has deleted this file/s)
})

test('the inbox lists what needs a person, the most pressing first, until its cause is gone', async () => {
  const repo = makeRepo({ 'a.txt': 'one\n' })
  const titled = (title, where = repo) => tenuto.newChat(where, { title })
  await tenuto.turn((await titled('Staged', makeRepo())).id, puppet.runs('touch new.txt'))
  await tenuto.turn((await titled('Clashing')).id, puppet.runs('echo agent > a.txt'))
  repo.write({ 'a.txt': 'mine\n' })
  const broken = await titled('Broken')
  await tenuto.turn(
    broken.id,
    puppet.play((turn) => turn.crash('no luck')),
  )
  await tenuto.turn((await titled('Planned')).id, 'Plan it', { mode: 'plan' })
  const run = await launchFlow(tenuto, repo, [{ id: 'ask', approve: 'Ship it?' }])
  const asking = await titled('Asking')
  const task = await tenuto.send(
    asking.id,
    puppet.play((turn) => turn.ask('execute', 'make deploy')),
  )
  await until('the request', async () => (await tenuto.api.getChat({ id: asking.id })).status === 'needs_you')
  await until('the wait', async () => (await tenuto.api.getRun({ id: run })).waiting)

  const listed = async () => (await tenuto.api.listInbox()).items.map(({ reason, title }) => `${reason} ${title}`)
  expect(await listed()).toEqual([
    'request Asking',
    'approval test',
    'plan Planned',
    'failed Broken',
    'conflict Clashing',
    'changes Staged',
  ])
  expect((await tenuto.cli(['inbox'])).stdout).toMatch(/make deploy\n {2}tenuto attach \w+\n.*Ship it\?/s)
  await tenuto.api.cancelTask({ id: task })
  await tenuto.ended(task)
  await tenuto.api.cancelRun({ id: run })
  await tenuto.api.archiveChat({ id: broken.id })
  expect(await listed()).toEqual(['plan Planned', 'conflict Clashing', 'changes Staged'])
})
