import { describe } from 'vitest'
import { backendContract } from '../contract.ts'
import { realSubject } from './subjects.ts'

describe.runIf(process.env.TENUTO_REAL_AGENTS)('the real', () => {
  backendContract('qwen', () => realSubject('qwen'))
  backendContract('claude', () => realSubject('claude'))
  backendContract('codex', () => realSubject('codex'))
  backendContract('gemini', () => realSubject('gemini'), { needsReadOnlyHint: true })
})
