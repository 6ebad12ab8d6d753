import type { WebSocket } from 'ws'

interface Rules {
  heartbeatMs: number
  /** The code with which an identify or a resume is refused, if it is. */
  refuse(given: { token: string; intents?: number }): number | undefined
  ready(): object
  /** The codes with which a client ends its session for good. */
  endsSession?: number[]
}

/** The socket protocol that Discord and QQ share. A session keeps each event until a heartbeat or a resume confirms it. */
export function gateway(rules: Rules) {
  let session: { id: string; seq: number; events: { t: string; s: number }[]; socket: WebSocket } = null
  const counts = { identifies: 0, resumes: 0 }
  const send = (socket: WebSocket, packet: object) => socket.send(JSON.stringify(packet))
  function dispatch(t: string, d: object) {
    if (!session) return
    const event = { op: 0, t, s: ++session.seq, d }
    if (t.endsWith('_CREATE')) session.events.push(event)
    send(session.socket, event)
  }
  function confirm(seq: number) {
    session.events = session.events.filter(({ s }) => s > seq)
  }
  function hear(socket: WebSocket, { op, d }) {
    if (op === 1) {
      if (session?.socket === socket) confirm(d ?? 0)
      return send(socket, { op: 11 })
    }
    const refusal = op === 2 || op === 6 ? rules.refuse(d) : 4001
    if (refusal) return socket.close(refusal)
    if (op === 2) {
      session = { id: `session-${++counts.identifies}`, seq: 0, events: [], socket }
      return dispatch('READY', { session_id: session.id, ...rules.ready() })
    }
    if (session?.id !== d.session_id) return send(socket, { op: 9, d: false })
    if (d.seq > session.seq) return socket.close(4007)
    counts.resumes++
    session.socket = socket
    confirm(d.seq)
    for (const event of session.events) send(socket, event)
    dispatch('RESUMED', {})
  }
  return {
    counts,
    dispatch,
    accept(socket: WebSocket) {
      socket.on('message', (data) => hear(socket, JSON.parse(String(data))))
      socket.on('close', (code) => {
        if (session?.socket === socket && rules.endsSession?.includes(code)) session = null
      })
      send(socket, { op: 10, d: { heartbeat_interval: rules.heartbeatMs } })
    },
    askForHeartbeat: () => session && send(session.socket, { op: 1 }),
    unconfirmed: () => session?.events.length ?? 0,
    /** As after a long absence. */
    forget() {
      session = null
    },
  }
}
