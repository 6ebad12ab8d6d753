import { entityKey, type Fact, shorten } from '@tenuto/contracts'
import { forceCollide, forceLink, forceManyBody, forceSimulation, forceX, forceY } from 'd3-force'
import { type ReactNode, useId, useMemo } from 'react'
import { Scroller } from '../kit/fold.tsx'
import { useIsPhone } from '../kit/phone.ts'

const MOST_DRAWN = 60
const LABEL_LENGTH = 22
const MARGIN = { x: 60, y: 36 }
/** A graph that would have to be drawn smaller than this scrolls instead. */
const LEAST_SCALE = 0.75

interface Node {
  key: string
  name: string
  x?: number
  y?: number
}

interface Edge {
  id: string
  predicates: string[]
  source: Node
  target: Node
}

type Box = Record<'left' | 'top' | 'width' | 'height', number>

/** A picture of the latest facts. The list beside it says the same, for those who cannot see it or point at it. */
export function Graph(props: { facts: Fact[]; chosen: string; onChoose(entity: string): void }): ReactNode {
  const { facts, chosen, onChoose } = props
  const arrow = useId()
  const isUpright = useIsPhone()
  const { nodes, edges, box } = useMemo(() => layOut(facts.slice(-MOST_DRAWN), isUpright), [facts, isUpright])
  return (
    <figure className="card overflow-hidden">
      <Scroller label="Graph">
        <svg
          role="img"
          aria-label="The graph of these facts"
          viewBox={`${box.left} ${box.top} ${box.width} ${box.height}`}
          className="mx-auto w-full text-[13px]"
          style={{ minWidth: LEAST_SCALE * box.width, maxWidth: box.width }}
        >
          <marker id={arrow} viewBox="0 0 8 8" refX="15" refY="4" markerWidth="7" markerHeight="7" orient="auto">
            <path d="M0 0L8 4L0 8z" className="fill-soft" />
          </marker>
          {edges.map(({ id, source, target }) => (
            <line
              key={id}
              x1={source.x}
              y1={source.y}
              x2={target.x}
              y2={target.y}
              markerEnd={`url(#${arrow})`}
              className="stroke-soft/50"
            />
          ))}
          <g textAnchor="middle" paintOrder="stroke" strokeWidth={4} className="stroke-page">
            {edges.map(({ id, predicates, source, target }) => (
              <text
                key={id}
                x={((source.x ?? 0) + (target.x ?? 0)) / 2}
                y={((source.y ?? 0) + (target.y ?? 0)) / 2 + 3}
                className="fill-soft text-[11px]"
              >
                {predicates.join(', ')}
              </text>
            ))}
            {nodes.map(({ key, name, x, y }) => (
              <g
                key={key}
                transform={`translate(${x} ${y})`}
                className="cursor-pointer"
                onPointerUp={() => onChoose(key === entityKey(chosen) ? '' : name)}
              >
                <title>{name}</title>
                <circle r={7} className={key === entityKey(chosen) ? 'fill-warn' : 'fill-brand'} />
                <text y={-12} className="fill-ink font-medium">
                  {shorten(name, LABEL_LENGTH)}
                </text>
              </g>
            ))}
          </g>
        </svg>
      </Scroller>
      {facts.length > MOST_DRAWN && (
        <figcaption className="px-3.5 pb-2 text-soft text-xs">
          The latest {MOST_DRAWN} are drawn. Choose an entity to see its own.
        </figcaption>
      )}
    </figure>
  )
}

function layOut(facts: Fact[], isUpright: boolean): { nodes: Node[]; edges: Edge[]; box: Box } {
  const byKey = new Map<string, Node>()
  const nodeOf = (name: string): Node => {
    const node = byKey.get(entityKey(name)) ?? { key: entityKey(name), name }
    byKey.set(node.key, node)
    return node
  }
  const byEnds = new Map<string, Edge>()
  for (const { predicate, subject, object } of facts) {
    const [source, target] = [nodeOf(subject), nodeOf(object)]
    const id = `${source.key}\n${target.key}`
    byEnds.set(id, { id, source, target, predicates: [...(byEnds.get(id)?.predicates ?? []), predicate] })
  }
  const [nodes, edges] = [[...byKey.values()], [...byEnds.values()]]
  place(nodes, edges, isUpright)
  return { nodes, edges, box: boxAround(nodes) }
}

/** The nodes spread freely first, which untangles them, and are only then pressed into the shape of the screen. */
function place(nodes: Node[], edges: Edge[], isUpright: boolean): void {
  forceSimulation(nodes)
    .force('link', forceLink(edges).distance(110))
    .force('apart', forceManyBody().strength(-700))
    .stop()
    .tick(300)
    .force('labels', forceCollide(45))
    .force('x', forceX().strength(isUpright ? 0.3 : 0.04))
    .force('y', forceY().strength(isUpright ? 0.08 : 0.2))
    .alpha(0.5)
    .tick(300)
}

function boxAround(nodes: Node[]): Box {
  const span = (axis: 'x' | 'y'): [number, number] => {
    const places = nodes.map((node) => node[axis] ?? 0)
    const from = Math.min(...places) - MARGIN[axis]
    return [from, Math.max(...places) + MARGIN[axis] - from]
  }
  const [[left, width], [top, height]] = [span('x'), span('y')]
  return { left, top, width, height }
}
