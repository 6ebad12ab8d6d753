import { BYTES_PER_TOKEN, MAX_MESSAGE_BYTES } from '@tenuto/contracts'
import evidence from '../prompts/evidence.md?raw'
import restraint from '../prompts/restraint.md?raw'
import setting from '../prompts/setting.md?raw'
import { fitPieces } from './budget.ts'
import type { Step } from './flow.ts'
import { fillTemplate, type RunState } from './template.ts'

const DEFAULT_CONTEXT_TOKENS = 100_000
/** The rest of the context is for the agent's own instructions, its reading and its answer. */
const PROMPT_SHARE = 0.8

/** All that a step's agent is told. What every step shares comes first, for the prompt cache, and the task comes last. */
export function buildPrompt(step: Step, run: RunState, contextTokens: number = DEFAULT_CONTEXT_TOKENS): string {
  const persona = step.persona ? [run.flow.personas[step.persona] ?? ''] : []
  const opening = [setting, evidence, restraint, ...persona, '# Your task'].map((text) => `${text.trim()}\n\n`).join('')
  const maxBytes = Math.min(MAX_MESSAGE_BYTES, contextTokens * PROMPT_SHARE * BYTES_PER_TOKEN)
  return fitPieces([{ text: opening }, ...fillTemplate(step.prompt ?? '', step, run)], maxBytes)
}
