export { applyToCheckout, revertInCheckout, tryApply, type WriteRequest, type Written } from './apply/apply.ts'
export { commitInCheckout, headToCommitOn, uncommit } from './apply/commit.ts'
export { runPostCommit } from './apply/commit-hooks.ts'
export { Journal } from './apply/journal.ts'
export { type BranchPlan, checkBranchName, checkRefName, missingFrom, planBranch, saveBranch } from './branch.ts'
export { type AgentCommit, readAgentCommits } from './commits/agent-commits.ts'
export { exportCommits, type PlannedCommit, type Series } from './commits/export.ts'
export { chainCommits, type Replay, type Replayed, replayCommits, type Taken } from './commits/replay.ts'
export {
  type Conflicts,
  conflictPaths,
  conflictsUpTo,
  filesWithMarkers,
  openConflicts,
  recordConflicts,
  takeSide,
  type UnmarkedConflict,
} from './diff/conflicts.ts'
export { type Change, changedPaths, diffFiles, type FileChange, isRename, listChanges } from './diff/diff.ts'
export { readHunks } from './diff/hunks.ts'
export { diffLines, followLine, type LineDiff } from './diff/lines.ts'
export { withSide } from './diff/markers.ts'
export { conflictIn, mergeCleanly, mergeTrees, mergeUsersWork, revertCleanly } from './diff/merge.ts'
export { readPatch, streamPatch } from './diff/patch.ts'
export { dropChosen, type Selected, takeChosen } from './diff/selection.ts'
export { folderBytes, hasErrno, ifPresent, removeFolder } from './files/disk.ts'
export { ancestorsOf, namePaths } from './files/file-names.ts'
export {
  type Checkout,
  commitsSince,
  findRepo,
  isMidOperation,
  listCheckoutFiles,
  locateCheckout,
  openCheckout,
  readHead,
  resolveRef,
} from './git/checkout.ts'
export { isCommitId, type Range, rangeOfCurrentBranch, resolveRange } from './git/ranges.ts'
export {
  fetchAs,
  fetchTip,
  followWithBranch,
  hasRef,
  isAncestor,
  pushCommit,
  type Remote,
  readRemotes,
  runGh,
  unpublishedCommits,
} from './pull-request.ts'
export { listFolder, searchText } from './store/browse.ts'
export { History } from './store/history.ts'
export { type Origin, type Snapshot, snapshotCheckout, snapshotRef } from './store/snapshot.ts'
export type { Entry } from './store/store.ts'
export { MAX_TEXT_BYTES, Store } from './store/store.ts'
export { liftedBoundary, packObjects, readRules, type StoreRules, unpackObjects, writeRules } from './store/transfer.ts'
export { copyFiles, findFilesToCopy } from './worktree/copies.ts'
export { Worktree } from './worktree/worktree.ts'
