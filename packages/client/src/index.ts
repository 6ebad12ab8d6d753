export * from './http.ts'
export * from './live.ts'
export * from './transcript.ts'
