import { setTimeout as sleep } from 'node:timers/promises'
import type { Cluster, WorkerProcess } from '../support/cluster.ts'
import type { Tenuto } from '../support/daemon.ts'
import { databaseOf, descendantsOf, findProcess } from '../support/processes.ts'
import { until } from '../support/wait.ts'

/** Does its harm, and mends what a person or a service manager would. A freeze or an outage lasts `ms`. */
export type Fault = (ms: number) => Promise<unknown>

function signal(pids: number[], name: NodeJS.Signals): void {
  for (const pid of pids) {
    try {
      process.kill(pid, name)
    } catch (error) {
      if (error.code !== 'ESRCH') throw error
    }
  }
}

async function freeze(pids: number[], ms: number): Promise<void> {
  signal(pids, 'SIGSTOP')
  await sleep(ms)
  signal(pids, 'SIGCONT')
}

const family = (pid: number) => [pid, ...descendantsOf(pid).map((child) => child.pid)]
const agentsOf = (pid: number) =>
  descendantsOf(pid).flatMap((child) => (/^\S*node .*puppet-agent/.test(child.command) ? child.pid : []))

/** The processes of a host that was killed must be gone once it is back. */
async function withoutOrphans(pid: number, killAndStart: () => Promise<unknown>): Promise<void> {
  const children = descendantsOf(pid)
  await killAndStart()
  const lives = (child) => findProcess(child.pid)?.command === child.command
  await until("the killed host's children to end", () => !children.some(lives))
}

function daemonFaults(tenuto: Tenuto) {
  return {
    'kill the daemon': () => withoutOrphans(tenuto.pid, () => tenuto.kill().then(() => tenuto.start())),
    'restart the daemon': () => tenuto.restart(),
    'freeze the daemon': (ms) => freeze([tenuto.pid], ms),
  } satisfies Record<string, Fault>
}

export function laptopFaults(tenuto: Tenuto): Record<string, Fault> {
  const database = async () => [(await until('the database', () => databaseOf(tenuto.pid))).pid]
  return {
    'kill the agents': async () => signal(agentsOf(tenuto.pid), 'SIGKILL'),
    'kill the database': async () => signal(await database(), 'SIGKILL'),
    ...daemonFaults(tenuto),
    'freeze the database': async (ms) => freeze(await database(), ms),
    'freeze the agents': (ms) => freeze(agentsOf(tenuto.pid), ms),
    sleep: (ms) => freeze(family(tenuto.pid), ms),
  }
}

/** Each fault of a worker's hits them all, so that it is sure to hit the one at work. */
export function clusterFaults(cluster: Cluster, workers: WorkerProcess[], options: object): Record<string, Fault> {
  const { front, postgres } = cluster
  const replaceWorkers = (name: NodeJS.Signals) =>
    Promise.all(
      workers.map((worker, at) =>
        withoutOrphans(worker.child.pid, async () => {
          worker.child.kill(name)
          await worker.exited
          workers[at] = await cluster.addWorker(worker.name, { ...options, home: worker.home })
        }),
      ),
    )
  const pids = () => workers.map(({ child }) => child.pid)
  return {
    'kill the workers': () => replaceWorkers('SIGKILL'),
    'restart the database': async (ms) => {
      await postgres.stop()
      await sleep(ms)
      await postgres.start()
    },
    'freeze the workers': (ms) => freeze(pids(), ms),
    ...daemonFaults(front),
    'restart the workers': () => replaceWorkers('SIGTERM'),
    // The server then ends every other session too, and recovers from its log.
    'kill the database': async () => signal(family(postgres.pid).slice(1), 'SIGKILL'),
    'freeze the database': (ms) => freeze(family(postgres.pid), ms),
    'kill the agents': async () => signal(pids().flatMap(agentsOf), 'SIGKILL'),
    'freeze the agents': (ms) => freeze(pids().flatMap(agentsOf), ms),
  }
}
