import fs from 'node:fs'
import path from 'node:path'
import { connectDatabase, startEmbedded } from '@tenuto/db'
import { childEntry, silentLogger as logger } from './database.ts'
import { makeHome } from './home.ts'
import { lastingFolder, projectRoot } from './scratch.ts'

type Embedded = ReturnType<typeof startEmbedded>

const FIRST_ROWS = fs.readFileSync(path.join(projectRoot, 'schema.sql'), 'utf8').match(/^insert [^;]+;/gm) ?? []

const EMPTY = `
  drop schema if exists pgboss cascade;
  set local session_replication_role = replica;
  do $$ declare each record; begin
    for each in select oid::regclass as name, relkind from pg_class
      where relnamespace = 'public'::regnamespace and relname <> 'schema_version'
    loop
      if each.relkind = 'r' then execute format('delete from %s', each.name); end if;
      if each.relkind = 'S' then perform setval(each.name, 1, false); end if;
    end loop;
  end $$;
  ${FIRST_ROWS.join('\n')}`

let kept: { home: string; embedded: Embedded } | undefined

/**
 * Gives `home` the embedded database that this process keeps running, emptied. Starting one and warming it up costs more
 * than most files' tests. It serves one home at a time, and a test must leave its schema and its process alone.
 */
export async function lendDatabase(home: string): Promise<Embedded> {
  kept ??= start()
  const { sql, close } = await connectDatabase({ ...kept, childEntry, logger })
  await sql.unsafe(EMPTY).finally(close)
  fs.symlinkSync(path.join(kept.home, 'database'), path.join(home, 'database'))
  return kept.embedded
}

/** It ends with this process. */
function start() {
  const home = makeHome(lastingFolder('home'))
  return { home, embedded: Object.assign(startEmbedded({ home, childEntry, logger }), { stop: async () => {} }) }
}
