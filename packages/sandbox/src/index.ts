export { childEnvironment, findProgram } from './environment.ts'
export { isWithin, type Policy } from './mounts.ts'
export { startOf } from './process-table.ts'
export { createSandbox, type ProcessExit, type Sandbox, type SandboxedProcess, type SpawnRequest } from './sandbox.ts'
