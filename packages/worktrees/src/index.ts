export { applyToCheckout, revertInCheckout, type WriteRequest, type Written } from './apply.ts'
export { checkPullRequestTools, openPullRequest, saveBranch } from './branch.ts'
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
export { copyFiles, findFilesToCopy } from './copies.ts'
export { changedPaths, diffFiles, type FileChange, formatPatch, isRename, listChanges } from './diff.ts'
export { folderBytes, hasErrno, ifPresent, removeFolder } from './disk.ts'
export { namePaths } from './file-names.ts'
export { readHunks } from './hunks.ts'
export { Journal } from './journal.ts'
export { conflictIn, filesWithMarkers, mergeCleanly, mergeTrees } from './merge.ts'
export { isCommitId, type Range, rangeOfCurrentBranch, resolveRange } from './ranges.ts'
export { dropChosen, type Selected, takeChosen } from './selection.ts'
export { type Origin, type Snapshot, snapshotCheckout, snapshotRef } from './snapshot.ts'
export { Store } from './store.ts'
export { liftedBoundary, packObjects, readRules, type StoreRules, unpackObjects, writeRules } from './transfer.ts'
export { Worktree } from './worktree.ts'
