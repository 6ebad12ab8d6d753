export { recall } from './recall/recall.ts'
export { indexBatch } from './search/backlog.ts'
