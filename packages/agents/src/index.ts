export { demoConfig, demoPrompts, demoRepoFiles } from './demo/setup.ts'
export { Models } from './native/models.ts'
export { createAgentPool } from './pool/pool.ts'
export type * from './session.ts'
