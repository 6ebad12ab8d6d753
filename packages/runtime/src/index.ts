export { flowJsonSchema } from '@tenuto/conductor'
export { backUpBeforeMigration, clearSpools, createBackup, stageHandEdits } from './app/backup/backup.ts'
export { type Restored, restoreBackup } from './app/backup/restore.ts'
export { checkHostSettings } from './app/hosts/front/cluster.ts'
export {
  BriefRequest,
  BundleRequest,
  FetchRequest,
  HOST_PATHS,
  Hold,
  HookRequest,
  PreambleRequest,
  PushRequest,
} from './app/hosts/protocol.ts'
export { startWorkerRuntime } from './app/hosts/worker/start-worker.ts'
export { forgetWorker, listWorkers } from './app/hosts/workers.ts'
export { createRuntime, type Runtime } from './app/runtime.ts'
export { LiveConfig, loadConfig } from './base/config.ts'
export { slicePage } from './base/pages.ts'
export { retryBriefly } from './base/retry.ts'
export { storable } from './base/storable.ts'
export { readText } from './base/text-file.ts'
export { listAgentSessions } from './engine/agent-sessions.ts'
export { type AgentTool, type Caller, MCP_PATH } from './engine/agent-tools.ts'
export { listSummaries, readSummary } from './engine/context/summaries.ts'
export { estimateTokens } from './engine/handoff.ts'
export { listGrants, revokeGrant } from './engine/permissions/grants.ts'
export { validateFlowFile } from './features/flows/catalogue.ts'
export { validateHeartbeat } from './features/wakes/heartbeat.ts'
export { exportJson, exportMarkdown } from './services/chats/export.ts'
export { followChat } from './services/chats/replay.ts'
export { readAllMessages, readMessages } from './services/chats/transcript.ts'
export { type Download, type Endpoint, endpointsOf, type Handlers } from './services/handlers.ts'
export { listFolders } from './services/projects/folders.ts'
export { SettingsEditor } from './services/settings/editor.ts'
export { namedUser } from './store/access/people.ts'
export { invitationEnded } from './store/access.ts'
export { type Actor, owner, stranger } from './store/actor.ts'
export { deleteAttachment, downloadAttachment, listAttachments, storeAttachment } from './store/attachments.ts'
export { loadProject } from './store/project-row.ts'
export { countOpenTasks, loadTask } from './store/task-row.ts'
export { readToolCall } from './store/tool-calls.ts'
