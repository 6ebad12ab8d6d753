// With the local model: recall on LoCoMo, then a search and a warm turn over 100,000 vectors.
// node scripts/fetch-embeddings.mjs && LOCOMO=locomo10.json pnpm bench meaning
import fs from 'node:fs'
import path from 'node:path'
import { openDatabase } from '@tenuto/db'
import { test } from 'vitest'
import { startTenuto, Tenuto } from '../support/daemon.ts'
import { childEntry, silentLogger } from '../support/database.ts'
import { embeddingsCache, lacksLocalModel } from '../support/local-model.ts'
import { descendantsOf } from '../support/processes.ts'
import { startPuppet } from '../support/puppet.ts'
import { makeRepo } from '../support/repo.ts'
import { until } from '../support/wait.ts'
import { show } from './measure.ts'
import { CREDIT, readLocomo } from './recall-locomo.ts'
import { measureRecall, measureSearch, measureTurns } from './recall-measures.ts'

const { LOCOMO: file, MESSAGES: messages = '100000' } = process.env

test.skipIf(!file || lacksLocalModel())(
  'meaning, with the data that LOCOMO names',
  { timeout: 3_600_000 },
  async () => {
    const conversations = readLocomo(file)
    console.log(`${CREDIT}\n`)
    const puppet = await startPuppet()
    const config = `default_agent = "instant"\n${puppet.config('instant')}`
    const tenuto = new Tenuto({ config: `${config}[memory.embeddings]\nlocal = true\n` })
    fs.symlinkSync(embeddingsCache, path.join(tenuto.home, 'embeddings'))
    const [without] = await Promise.all([
      startTenuto({ config: `${config}[memory]\nprompt_tokens = 0\n` }),
      tenuto.start(),
    ])
    const keywordsOnly = new Tenuto({ config })
    try {
      const isEmbedded = async () => (await tenuto.api.getMemoryHealth({})).vectors_pending === 0
      await measureRecall(tenuto, conversations, () => until('every vector', isEmbedded, 900_000))
      const large = await tenuto.api.createProject({ path: makeRepo().path })
      await tenuto.stop()
      await fill(tenuto.home, large.id, Number(messages))
      for (const name of ['database', 'database.kind'])
        fs.cpSync(path.join(tenuto.home, name), path.join(keywordsOnly.home, name), { recursive: true })
      await Promise.all([tenuto.start(), keywordsOnly.start()])
      await measureSearch(tenuto, large.id, conversations, messages)
      await measureTurns(tenuto, without, large, conversations[0], `${messages} messages`, keywordsOnly)
      const { items } = await tenuto.api.listMemoryTraces({ project_id: large.id })
      const helped = items.filter(({ layers }) =>
        layers.some((layer) => layer.items.some(({ why }) => why.includes('meaning'))),
      )
      console.log(`  ${helped.length} of the last ${items.length} turns were told something with the help of meaning`)
      const model = descendantsOf(tenuto.pid).find(({ command }) => command.includes('embeddings.js'))
      show("The model's process", model.residentBytes / 2 ** 20, undefined, 'MB')
    } finally {
      await Promise.all([tenuto.stop(), without.stop(), keywordsOnly.stop()])
      await puppet.close()
    }
  },
)

/** Copies the conversations' passages, postings and vectors into one project, over and over. Each fits one block. */
async function fill(home: string, projectId: string, count: number): Promise<void> {
  const { sql, close } = await openDatabase({ home, childEntry, logger: silentLogger })
  const sources = await sql`select * from memory_shelves where source = 'message' order by id`
  const [{ id }] = await sql`insert into memory_shelves (project_id, source, next_number, passages, total_length)
    values (${projectId}, 'message', 0, 0, 0) returning id`
  for (let block = 0, stored = 0; stored < count; block++) {
    const from = sources[block % sources.length]
    const copyOf = (column: string) => sql`left(md5(${sql(column)} || ${`.${block}`}::text), 20)`
    const number = () => sql`number + ${1024 * block}::integer`
    await sql.batch([
      sql`insert into chats (id, project_id, title) select ${copyOf('id')}, ${projectId}, title from chats
        where project_id = ${from.project_id}`,
      sql`insert into memory_passages (shelf, number, source_id, chat_id, place, speaker, length, created_at, text, terms)
        select ${id}, ${number()}, ${copyOf('source_id')}, ${copyOf('chat_id')}, place, speaker, length, created_at, text, terms
        from memory_passages where shelf = ${from.id}`,
      sql`insert into memory_postings select ${id}, term, ${block}, postings from memory_postings where shelf = ${from.id}`,
      sql`insert into memory_words select ${id}, term from memory_words where shelf = ${from.id} on conflict do nothing`,
      sql`insert into memory_vectors select ${id}, ${number()}, model, signs, vector from memory_vectors where shelf = ${from.id}`,
      sql`update memory_shelves set next_number = ${1024 * block + from.next_number}, passages = passages + ${from.passages},
        total_length = total_length + ${from.total_length} where id = ${id}`,
    ])
    stored += from.passages
  }
  await sql`analyze`
  await close()
}
