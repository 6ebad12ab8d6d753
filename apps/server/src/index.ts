export { demoConfig, demoPrompts, demoRepoFiles } from '@tenuto/agents'
export { validateFlowFile } from '@tenuto/runtime'
export { type Daemon, startDaemon } from './daemon/daemon.ts'
export { checkSettings, inspectAgents, inspectDatabase, restoreHome } from './daemon/offline.ts'
