import { entityKey, type Fact, shorten } from '@tenuto/contracts'
import { forceCollide, forceLink, forceManyBody, forceSimulation, forceX, forceY } from 'd3-force'
import { type ReactNode, useId, useMemo } from 'react'

const MOST_DRAWN = 60
const LABEL_LENGTH = 22
const MARGIN = { x: 90, y: 40 }

interface Node {
  key: string
  name: string
  x?: number
  y?: number
}

interface Edge {
  id: string
  predicate: string
  source: Node
  target: Node
}

/** A picture of the latest facts. The list beside it says the same, for those who cannot see it or point at it. */
export function Graph(props: { facts: Fact[]; chosen: string; onChoose(entity: string): void }): ReactNode {
  const { facts, chosen, onChoose } = props
  const arrow = useId()
  const { nodes, edges, box } = useMemo(() => layOut(facts.slice(-MOST_DRAWN)), [facts])
  return (
    <figure className="card overflow-hidden">
      <svg role="img" aria-label="The graph of these facts" viewBox={box} className="h-96 w-full text-[12px]">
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
            className="stroke-edge"
          />
        ))}
        <g textAnchor="middle" paintOrder="stroke" strokeWidth={4} className="stroke-page">
          {edges.map(({ id, predicate, source, target }) => (
            <text
              key={id}
              x={((source.x ?? 0) + (target.x ?? 0)) / 2}
              y={((source.y ?? 0) + (target.y ?? 0)) / 2 + 3}
              className="fill-soft text-[10px]"
            >
              {predicate}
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
      {facts.length > MOST_DRAWN && (
        <figcaption className="px-3.5 pb-2 text-soft text-xs">
          The latest {MOST_DRAWN} are drawn. Choose an entity to see its own.
        </figcaption>
      )}
    </figure>
  )
}

function layOut(facts: Fact[]): { nodes: Node[]; edges: Edge[]; box: string } {
  const byKey = new Map<string, Node>()
  const nodeOf = (name: string): Node => {
    const node = byKey.get(entityKey(name)) ?? { key: entityKey(name), name }
    byKey.set(node.key, node)
    return node
  }
  const edges = facts.map(({ id, predicate, subject, object }) => ({
    id,
    predicate,
    source: nodeOf(subject),
    target: nodeOf(object),
  }))
  const nodes = [...byKey.values()]
  forceSimulation(nodes)
    .force('link', forceLink(edges).distance(130))
    .force('apart', forceManyBody().strength(-500))
    .force('labels', forceCollide(45))
    .force('x', forceX().strength(0.04))
    .force('y', forceY().strength(0.16))
    .stop()
    .tick(300)
  const span = (axis: 'x' | 'y', least: number): [number, number] => {
    const places = nodes.map((node) => node[axis] ?? 0)
    const [from, to] = [Math.min(...places), Math.max(...places)]
    const size = Math.max(least, to - from + 2 * MARGIN[axis])
    return [(from + to - size) / 2, size]
  }
  const [[left, width], [top, height]] = [span('x', 0), span('y', 384)]
  return { nodes, edges, box: `${left} ${top} ${width} ${height}` }
}
