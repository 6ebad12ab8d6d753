import type { Queryable } from '@tenuto/db'

/** A query that has not been awaited, and so can still join a batch or another query. */
export type Statement = Parameters<Queryable['batch']>[0][number]

/** A statement that aborts its batch unless `condition` holds. `failedCheck` then gives `name`. */
export function ensure(sql: Queryable, condition: Statement, name: string): Statement {
  return sql`select ensure(${condition}, ${name})`
}

/** The name of the `ensure` or the constraint that refused a write; null for any other error. */
export function failedCheck(error: unknown): string | null {
  if (!(error instanceof Error)) return null
  const { code, detail, constraint_name } = error as { code?: string; detail?: string; constraint_name?: string }
  return (code === 'TN001' ? detail : constraint_name) ?? null
}
