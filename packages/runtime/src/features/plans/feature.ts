import { PLAN_MODE, planRoutes, TenutoError } from '@tenuto/contracts'
import type { Feature } from '../feature.ts'
import { Plans } from './plans.ts'
import { takeBackEdits } from './stray-edits.ts'
import { noteSave } from './writers.ts'

/** What a person does with a plan. The engine keeps a turn in plan mode from editing. */
export const plansFeature: Feature<void> = {
  turnHooks: () => ({
    atEnd: ({ task }, { isPlanning, checkpoint }) =>
      isPlanning && checkpoint?.paths.length ? { announce: [{ type: 'plan.edited', data: { task_id: task.id } }] } : {},
  }),

  create(kernel, register) {
    const plans = new Plans(kernel)
    register.on('plan.edited', ({ task_id }) => takeBackEdits(kernel, task_id))
    // Noted first, since the turn can end as soon as the file is written.
    kernel.router.wrap('saveFile', ({ id, path }, _call, save) => noteSave(kernel, id, path).then(save))
    register.routes(planRoutes, {
      getPlan: async ({ id }) => ({ text: (await plans.require(id)).text }),
      answerPlan: async ({ id, ...answer }, { actor }) => ({ task_id: await plans.answer(id, answer, actor) }),
    })
    register.slashCommand({
      name: 'plan',
      takes: '<request or comment>',
      description: 'Have the agent make or revise a plan, and edit nothing',
      async run(text, { chat, actor, send }) {
        const latest = await plans.latestIn(chat.id)
        if (!latest?.request) return send(text, { mode: PLAN_MODE })
        return { kind: 'task', task_id: await plans.answer(latest.task.id, { approved: false, text }, actor) }
      },
    })
    register.slashCommand({
      name: 'approve',
      takes: '[agent]',
      description: 'Carry out the plan, or hand it to another agent',
      async run(agent, { chat, actor }) {
        const latest = await plans.latestIn(chat.id)
        if (!latest) throw new TenutoError('not_found', 'No plan waits in this chat. Ask for one with /plan.')
        const answer = { approved: true, agent: agent || undefined }
        return { kind: 'task', task_id: await plans.answer(latest.task.id, answer, actor) }
      },
    })
  },
}
