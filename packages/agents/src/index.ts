export { createAgentPool } from './pool/pool.ts'
export type * from './session.ts'
