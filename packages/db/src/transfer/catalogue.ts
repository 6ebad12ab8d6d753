import type { Queryable } from '../pool.ts'

export interface Column {
  name: string
  /** As SQL spells it. */
  type: string
  /** The sequence that numbers it, if one does. */
  sequence: string | null
}

export interface Table {
  name: string
  /** Without generated columns, which the database fills. */
  columns: Column[]
}

/** Every table that holds Tenuto's data, as the database itself lists them. The job queue has a schema of its own. */
export function listTables(sql: Queryable): Promise<Table[]> {
  return sql<Table[]>`
    select relname::text as name, json_agg(json_build_object(
        'name', attname,
        'type', format_type(atttypid, atttypmod),
        'sequence', pg_get_serial_sequence(attrelid::regclass::text, attname)
      ) order by attnum) as columns
    from pg_class join pg_attribute on attrelid = pg_class.oid
    where relnamespace = (select relnamespace from pg_class where oid = 'schema_version'::regclass)
      and relkind = 'r' and relname <> 'schema_version' and attnum > 0 and not attisdropped and attgenerated = ''
      and not exists (select from pg_depend where classid = 'pg_class'::regclass and objid = pg_class.oid and deptype = 'e')
    group by relname order by relname`
}

export function quoted(name: string): string {
  return `"${name.replaceAll('"', '""')}"`
}
