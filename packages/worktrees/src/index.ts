export { applyToCheckout, revertInCheckout, type WriteRequest, type Written } from './apply.ts'
export { type BranchPlan, checkBranchName, missingFrom, planBranch, saveBranch } from './branch.ts'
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
} from './checkout.ts'
export {
  type Conflicts,
  conflictPaths,
  conflictsUpTo,
  filesWithMarkers,
  openConflicts,
  recordConflicts,
  takeSide,
  type UnmarkedConflict,
} from './conflicts.ts'
export { copyFiles, findFilesToCopy } from './copies.ts'
export { type Change, changedPaths, diffFiles, type FileChange, isRename, listChanges } from './diff.ts'
export { folderBytes, hasErrno, ifPresent, removeFolder } from './disk.ts'
export { ancestorsOf, namePaths } from './file-names.ts'
export { readHunks } from './hunks.ts'
export { Journal } from './journal.ts'
export { diffLines, followLine, type LineDiff } from './lines.ts'
export { conflictIn, mergeCleanly, mergeTrees, mergeUsersWork, revertCleanly } from './merge.ts'
export { readPatch, streamPatch } from './patch.ts'
export { checkPullRequestTools, openPullRequest, unpublishedCommits } from './pull-request.ts'
export { isCommitId, type Range, rangeOfCurrentBranch, resolveRange } from './ranges.ts'
export { dropChosen, type Selected, takeChosen } from './selection.ts'
export { type Origin, type Snapshot, snapshotCheckout, snapshotRef } from './snapshot.ts'
export { MAX_TEXT_BYTES, Store } from './store.ts'
export { liftedBoundary, packObjects, readRules, type StoreRules, unpackObjects, writeRules } from './transfer.ts'
export { Worktree } from './worktree.ts'
