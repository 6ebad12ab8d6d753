import type { RunStep, StepStatus } from '@tenuto/contracts'
import clsx from 'clsx'
import type { ReactNode } from 'react'
import { Scroller } from '../kit/fold.tsx'
import { StatusIcon } from '../kit/status.tsx'

const [NODE_PX, ROW_PX, LEAST_WIDTH_PX, MOST_WIDTH_PX] = [38, 58, 112, 220]
/** A step with several items is drawn with the first of these that any of them has. */
const TELLING: StepStatus[] = ['waiting', 'running', 'failed', 'pending', 'cancelled', 'completed', 'skipped']

interface Node {
  /** The row of its latest round that tells most. */
  step: RunStep
  facts: string
  /** Its centre, in percent of the width; and its top, in pixels. */
  x: number
  y: number
}

/** The run's steps from top to bottom, each under those that it waits for. */
export function Graph({ steps, onPick }: { steps: RunStep[]; onPick(step: RunStep): void }): ReactNode {
  const { nodes, widest, height } = layOut(steps)
  return (
    <Scroller label="The graph of the steps" className="card bg-sunken p-3">
      <div className="relative" style={{ height, minWidth: widest * LEAST_WIDTH_PX }}>
        <svg
          aria-hidden
          viewBox={`0 0 100 ${height}`}
          preserveAspectRatio="none"
          className="absolute size-full! fill-none stroke-edge"
        >
          {edgesOf(nodes).map(([from, to]) => {
            const [top, bend] = [from.y + NODE_PX, (ROW_PX - NODE_PX) / 2]
            const turn = to.y - 2 * bend
            const d = `M${from.x} ${top}V${turn}C${from.x} ${turn + bend} ${to.x} ${turn + bend} ${to.x} ${to.y}`
            return <path key={d} d={d} vectorEffect="non-scaling-stroke" />
          })}
        </svg>
        {nodes.map(({ step, facts, x, y }) => (
          <button
            key={step.step_id}
            type="button"
            title={step.note ?? step.label}
            onClick={() => onPick(step)}
            style={{ left: `${x}%`, top: y, height: NODE_PX, width: `min(${MOST_WIDTH_PX}px, ${100 / widest}% - 8px)` }}
            className={clsx(
              'absolute flex -translate-x-1/2 items-center gap-1.5 rounded-md border bg-page px-2 text-left text-xs hover:border-accent',
              step.status === 'skipped' && 'border-dashed text-soft',
              step.status === 'waiting' && 'border-warn',
            )}
          >
            <StatusIcon status={step.status} />
            <span className="min-w-0 leading-4">
              <span className={facts ? 'block truncate' : 'line-clamp-2'}>{step.label}</span>
              <span className="block truncate text-soft">{facts}</span>
            </span>
          </button>
        ))}
      </div>
    </Scroller>
  )
}

function layOut(steps: RunStep[]): { nodes: Node[]; widest: number; height: number } {
  const lasts = [...new Map(steps.map((step) => [step.step_id, step])).values()]
  const waves = Array.from({ length: Math.max(...lasts.map(({ wave }) => wave)) + 1 }, (_, at) =>
    lasts.filter(({ wave }) => wave === at),
  )
  const widest = Math.max(...waves.map((wave) => wave.length))
  const nodes = waves.flatMap((wave, row) =>
    wave.map((last, at): Node => {
      const rows = steps.filter(({ step_id, round }) => step_id === last.step_id && round === last.round)
      const [step = last] = TELLING.flatMap((status) => rows.filter((each) => each.status === status))
      const done = rows.filter(({ status }) => status === 'completed').length
      const facts = [last.item !== null && `${done} of ${rows.length} items`, last.round && `round ${last.round}`]
      const x = 50 + ((at - (wave.length - 1) / 2) * 100) / widest
      return { step, facts: facts.filter(Boolean).join(' · '), x, y: row * ROW_PX }
    }),
  )
  return { nodes, widest, height: (waves.length - 1) * ROW_PX + NODE_PX }
}

/** A need that another need waits for too gets no line of its own. */
function edgesOf(nodes: Node[]): [Node, Node][] {
  const ancestors = new Map<string, string[]>()
  return nodes.flatMap((to) => {
    const { step_id, needs } = to.step
    const indirect = new Set(needs.flatMap((id) => ancestors.get(id) ?? []))
    ancestors.set(step_id, [...new Set([...needs, ...indirect])])
    const direct = nodes.filter(({ step }) => needs.includes(step.step_id) && !indirect.has(step.step_id))
    return direct.map((from): [Node, Node] => [from, to])
  })
}
