export { demoConfig, demoPrompts, demoRepoFiles } from '@tenuto/agents'
export { validateFlowFile } from '@tenuto/runtime'
export { type Daemon, startDaemon } from './daemon/daemon.ts'
export { lockHome } from './daemon/home-lock.ts'
