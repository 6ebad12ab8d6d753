import { posix } from 'node:path'
import {
  type AgentInfo,
  agentRoutes,
  changeRoutes,
  chatRoutes,
  done,
  inputRoutes,
  projectRoutes,
  summaryRoutes,
  taskRoutes,
  workerRoutes,
  worktreeRoutes,
} from '@tenuto/contracts'
import {
  type Actor,
  deleteAttachment,
  downloadAttachment,
  type Endpoint,
  endpointsOf,
  estimateTokens,
  exportJson,
  exportMarkdown,
  forgetWorker,
  type Handlers,
  listAgentSessions,
  listAttachments,
  listFolders,
  listGrants,
  listSummaries,
  listWorkers,
  loadTask,
  namedUser,
  type Runtime,
  readAllMessages,
  readMessages,
  readSummary,
  readToolCall,
  revokeGrant,
  slicePage,
  storeAttachment,
} from '@tenuto/runtime'

/** The routes that belong to no feature, each bound to the service that answers it. */
export function coreEndpoints(runtime: Runtime): Endpoint[] {
  return [
    ...endpointsOf(projectRoutes, projectHandlers(runtime)),
    ...endpointsOf(agentRoutes, agentHandlers(runtime)),
    ...endpointsOf(chatRoutes, chatHandlers(runtime)),
    ...endpointsOf(inputRoutes, runtime.input.handlers),
    ...endpointsOf(taskRoutes, taskHandlers(runtime)),
    ...endpointsOf(summaryRoutes, summaryHandlers(runtime)),
    ...endpointsOf(changeRoutes, changeHandlers(runtime)),
    ...endpointsOf(worktreeRoutes, worktreeHandlers(runtime)),
    ...endpointsOf(workerRoutes, workerHandlers(runtime)),
  ]
}

function projectHandlers({ projects }: Runtime): Handlers<typeof projectRoutes> {
  return {
    createProject: async ({ path, ...options }, { status }) => {
      const { project, created } = await projects.add(path, options)
      if (!created) status(200)
      return project
    },
    listProjects: async (query, call) =>
      slicePage(
        (await projects.list()).filter(({ id }) => call.projects?.includes(id) ?? true),
        query,
      ),
    // The repo's settings include ignored files, such as a `.env`.
    getProject: async ({ id }, { actor }) => ({
      ...(await projects.get(id)),
      ...(actor.role === 'viewer' && { repo_settings: null }),
    }),
    updateProject: ({ id, ...patch }) => projects.update(id, patch),
    trustProject: ({ id, trusted }) => projects.trust(id, trusted),
    getProjectDisk: ({ id }) => projects.disk(id),
    removeProject: ({ id, force = false }) => projects.remove(id, force).then(() => done),
    findFiles: async ({ id, search, chat_id, ...query }) => {
      const page = slicePage(await projects.findFiles(id, search, chat_id), query)
      return { ...page, items: page.items.map((path) => ({ path })) }
    },
    listFolders: ({ path = '~' }) => listFolders(path),
  }
}

function agentHandlers({ sql, pool }: Runtime): Handlers<typeof agentRoutes> {
  return {
    listAgents: async (query, { actor }) => slicePage((await pool.list(query.project_id)).map(shownTo(actor)), query),
    getAgent: ({ name, project_id }, { actor }) => pool.describe(name, project_id).then(shownTo(actor)),
    signInAgent: ({ name, method_id }) => pool.signIn(name, method_id),
    listAgentSessions: async ({ id, ...query }) => slicePage(await listAgentSessions(sql, pool, id), query),
    listGrants: async ({ id, ...query }) => slicePage(await listGrants(sql, id), query),
    revokeGrant: ({ id }) => revokeGrant(sql, id),
  }
}

/** Whoever has a sign-in's code can finish it, and the count of sessions tells of every project. */
function shownTo({ role }: Actor): (agent: AgentInfo) => AgentInfo {
  return (agent) => (role === 'admin' ? agent : { ...agent, signing_in: null, warm_sessions: 0 })
}

function chatHandlers({ sql, distDir, chats, tasks, features }: Runtime): Handlers<typeof chatRoutes> {
  return {
    createChat({ adopt, ...input }, { actor }) {
      const create = () => chats.create(input, actor)
      return adopt ? features.adoption.adopt(input.project_id, adopt, create) : create()
    },
    listChats: (query, { projects }) => chats.list({ ...query, projects }),
    getChat: ({ id }) => chats.get(id),
    updateChat: ({ id, ...patch }) => chats.update(id, patch),
    stopChat: ({ id }) => chats.stop(id),
    archiveChat: ({ id, force = false }) => chats.archive(id, force),
    archiveChats: ({ id, chat_ids, force = false }) => chats.archiveMany(id, chat_ids, force),
    unarchiveChat: ({ id }) => chats.unarchive(id),
    deleteChat: ({ id, force = false }) => chats.delete(id, force).then(() => done),
    exportChat: async ({ id, format }) => {
      const [chat, messages] = [await chats.get(id), readAllMessages(sql, id)]
      return format === 'json'
        ? { body: exportJson(chat, messages), mediaType: 'application/json', fileName: `chat-${id}.json` }
        : { body: exportMarkdown(chat, messages), mediaType: 'text/markdown; charset=utf-8', fileName: `chat-${id}.md` }
    },
    sendMessage: async ({ id, ...message }, { actor }) => ({ task_id: await tasks.send(id, message, actor) }),
    runCommand: async ({ id, command }, { actor }) => ({ task_id: await tasks.runCommand(id, command, actor) }),
    listMessages: ({ id, ...query }) => readMessages(sql, id, query),
    uploadAttachment: ({ id, ...upload }) => storeAttachment({ sql, distDir }, id, upload),
    listAttachments: async ({ id, ...page }) => slicePage(await listAttachments(sql, id), page),
    deleteAttachment: ({ id }) => deleteAttachment(sql, id).then(() => done),
    getAttachment: ({ id }) => downloadAttachment(sql, id),
  }
}

function taskHandlers({ access, sql, tasks, host }: Runtime): Handlers<typeof taskRoutes> {
  return {
    getTask: ({ id }) => tasks.get(id),
    editTask: ({ id, text }, { actor }) => tasks.edit(id, text, actor),
    moveTask: ({ id, ...move }) => tasks.move(id, move),
    cancelTask: ({ id }) => host.cancel(id).then(() => tasks.get(id)),
    retryTask: async ({ id }, { actor }) => ({ task_id: await tasks.retry(id, actor) }),
    continueTask: async ({ id, ...how }, { actor }) => ({ task_id: await tasks.continue(id, actor, how) }),
    getHandoff: async ({ id }) => {
      const { handoff } = await loadTask(sql, id)
      return { text: handoff, tokens: estimateTokens(handoff ?? '') }
    },
    getToolCall: ({ id }) => readToolCall(sql, id),
    answerPermission: ({ id, ...answer }, { actor }) =>
      host.answer(id, { ...answer, actor: namedUser(access, actor) }).then(() => done),
  }
}

function summaryHandlers({ sql }: Runtime): Handlers<typeof summaryRoutes> {
  return {
    listSummaries: async ({ id, ...query }) => slicePage(await listSummaries(sql, id), query),
    getSummary: ({ id }) => readSummary(sql, id),
  }
}

function changeHandlers({ features, changes }: Runtime): Handlers<typeof changeRoutes> {
  const { diffs, applies, discards, comments, sync } = changes
  return {
    getChanges: (scope) => diffs.list(scope),
    getFileDiff: ({ path, ...scope }) => diffs.file(scope, path),
    getFileContent: async ({ path, side, ...scope }) => ({
      body: await diffs.content(scope, path, side),
      mediaType: 'application/octet-stream',
      fileName: posix.basename(path),
    }),
    getPatch: async ({ path, ...scope }) => ({
      body: await (path === undefined ? diffs.patch(scope) : diffs.filePatch(scope, path)),
      mediaType: 'text/x-diff',
      fileName: `chat-${scope.id}.patch`,
    }),
    getCheckoutStatus: ({ id }) => changes.checkoutStatus(id),
    getTrialMerge: ({ id, revision }) => changes.trialMerge(id, revision),
    previewCommit: ({ id, ...selection }) => applies.previewCommit(id, selection),
    applyChanges: ({ id, ...request }, { actor }) =>
      (request.checked ? features.checks.applies : applies).apply(id, { ...request, by: actor }),
    listApplies: (query, { projects }) => applies.list({ ...query, projects }),
    undoApply: ({ id, confirm_branch }) => applies.undo(id, confirm_branch),
    discardChanges: ({ id, ...selection }) => discards.discard(id, selection),
    listDiscards: ({ id, ...query }) => discards.list(id, query),
    restoreDiscard: ({ id }) => discards.restore(id),
    rewindChat: (request) => changes.rewind(request),
    forkChat: ({ id, ...options }) => changes.fork(id, options),
    syncChat: ({ id, ...options }, { actor }) => sync.run(id, options, actor),
    chooseSide: (request) => changes.chooseSide(request),
    getConflict: (request) => changes.readConflict(request),
    editConflict: (request) => changes.editConflict(request),
    listComments: async ({ id, ...query }) => slicePage(await comments.list(id), query),
    addComment: ({ id, ...comment }) => comments.add(id, comment),
    deleteComment: ({ id }) => comments.delete(id).then(() => done),
    sendComments: async ({ id, ...message }, { actor }) => ({ task_id: await comments.send(id, message, actor) }),
  }
}

function worktreeHandlers({ previews, worktrees: { setAside } }: Runtime): Handlers<typeof worktreeRoutes> {
  return {
    openWorktree: async ({ id }) => {
      const { cwd, env } = await previews.open(id)
      return { path: cwd, env }
    },
    getDevServer: ({ id }) => previews.dev(id),
    startDevServer: ({ id }) => previews.startDev(id),
    stopDevServer: ({ id }) => previews.stopDev(id),
    listSetAsideWork: async ({ id }) => ({ items: await setAside.list(id) }),
    recoverWork: ({ id, work_id }) => setAside.recover(id, work_id),
    dropSetAsideWork: ({ id, work_id }) => setAside.drop(id, work_id).then(() => done),
  }
}

function workerHandlers({ sql }: Runtime): Handlers<typeof workerRoutes> {
  return {
    listWorkers: async (query) => slicePage(await listWorkers(sql), query),
    forgetWorker: ({ name }) => forgetWorker(sql, name).then(() => done),
  }
}
