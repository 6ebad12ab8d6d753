export { type Database, type DatabaseOptions, openDatabase } from './database.ts'
export { explainDatabaseError, isConnectionLoss } from './errors.ts'
export type { Queryable, Sql } from './pool.ts'
