export { answerIn } from './answer.ts'
export { afterRound, describeCondition, holds, itemsOf, MOST_INSTANCES } from './branches.ts'
export { fitOutput, fitStream, outputRoom } from './budget.ts'
export { builtInFlows, builtInPersonas } from './built-in.ts'
export type { SnapshotFiles } from './citations/check.ts'
export { type RunSources, runCodeStep } from './code-steps.ts'
export { describeReproduction, findingKey, listFindings } from './findings.ts'
export {
  type Flow,
  findStep,
  flowJsonSchema,
  kindOf,
  labelOf,
  type Personas,
  reviewsChanges,
  type Step,
} from './flow.ts'
export { graphOf, loopBody, loopOf } from './graph.ts'
export { listInputs, readInputs } from './inputs.ts'
export { type ParsedFlow, parseFlow } from './parse-flow.ts'
export { buildPrompt, getsQuestion } from './prompt.ts'
export { formatDuration, renderReport } from './report.ts'
export { firstLine, foldResults, type Instance, isOpen } from './results.ts'
export { countAgents, hasWork, listAgentSteps, nextMove, planSteps } from './schedule.ts'
export { fillTemplate, fillValue, type RunState } from './template.ts'
