export {
  applyToCheckout,
  revertInCheckout,
  rootsWritten,
  tryApply,
  type WriteRequest,
  type Written,
  type WrittenRoot,
  withCommits,
} from './apply/apply.ts'
export { commitInCheckout, headToCommitOn, uncommit } from './apply/commit.ts'
export { runPostCommit } from './apply/commit-hooks.ts'
export { Journal } from './apply/journal.ts'
export { type BranchPlan, checkBranchName, checkRefName, missingFrom, planBranch, saveBranch } from './branch.ts'
export { type AgentCommit, readAgentCommits } from './commits/agent-commits.ts'
export { type CommitAuthor, exportCommits, type PlannedCommit, type Series } from './commits/export.ts'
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
  isIncluded,
  isInRoot,
  locateCheckout,
  noGitIn,
  openCheckout,
  type Place,
  repoAt,
  resolveInRepos,
  underRoot,
  withinRoot,
} from './git/checkout.ts'
export { withFolderGit } from './git/plain-folder.ts'
export { isCommitId, type Range, rangeOfCurrentBranch, resolveRange } from './git/ranges.ts'
export {
  commitsSince,
  findRepo,
  type Head,
  isMidOperation,
  isObjectId,
  locateRepo,
  type Repo,
  readHead,
} from './git/repo.ts'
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
export { ChangeCache } from './store/change-cache.ts'
export { CheckoutWatch } from './store/checkout-watch.ts'
export { type Fingerprinted, isCurrent, snapshotWithFingerprint } from './store/fingerprint.ts'
export { listCheckoutFiles } from './store/listing.ts'
export { ProjectHistory } from './store/project-history.ts'
export { emptyTree, objectsOfOrigin, originAt, readRoots, treeAt, withOriginAt, withTreeAt } from './store/roots.ts'
export { readCheckoutRules } from './store/rules.ts'
export { type Origin, type Snapshot, snapshotCheckout, snapshotRef, snapshotRefs } from './store/snapshot.ts'
export type { Entry } from './store/store.ts'
export { MAX_TEXT_BYTES, Store } from './store/store.ts'
export { liftedBoundary, packObjects, readRules, type StoreRules, unpackObjects, writeRules } from './store/transfer.ts'
export { copyFiles, findFilesToCopy } from './worktree/copies.ts'
export { gitFoldersKey } from './worktree/own-git.ts'
export { Worktree } from './worktree/worktree.ts'
