export { HookEngine, type RecordedRun } from './engine.ts'
export { type Hook, inOrder, matches, type Payload, STREAMED } from './hook.ts'
export { runHook } from './run-hook.ts'
export { sampleOf } from './sample.ts'
