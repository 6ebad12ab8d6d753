import path from 'node:path'
import { type Daemon, startDaemon } from '@tenuto/server/daemon'
import { Tenuto } from './daemon.ts'
import { projectRoot, scratchFolder } from './scratch.ts'
import { stageWith } from './stage.ts'
import { lendDatabase } from './warm-database.ts'

const TEST_RUN_VARIABLES = /^(TENUTO_TEST_|PROPERTY_|VITEST|CI$|NODE_ENV$|TMPDIR$)/

/** The daemon's source in the test's own process, whose environment it takes over. So a file has one, and cannot kill it. */
export class InProcessTenuto extends Tenuto {
  private daemon?: Daemon
  private readonly borrows: boolean
  private lent?: Awaited<ReturnType<typeof lendDatabase>>

  /** Unless it is given a home, it has the database that the files of this process take turns with. */
  constructor(options: ConstructorParameters<typeof Tenuto>[0] = {}) {
    super({ ...options, home: options.home ?? scratchFolder('home') })
    this.borrows = !options.home
  }

  /** Resolves once every event has been handled and no reconciler is at work, so that a test can say what did not happen. */
  async drain(): Promise<void> {
    await this.daemon?.drain()
  }

  protected override async launch(port: number): Promise<void> {
    for (const name of Object.keys(process.env)) if (!TEST_RUN_VARIABLES.test(name)) delete process.env[name]
    Object.assign(process.env, this.env)
    if (this.borrows) this.lent ??= await lendDatabase(this.home)
    const distDir = path.join(projectRoot, 'dist')
    this.daemon = await startDaemon({ home: this.home, port, distDir }, this.lent && (() => this.lent))
  }

  protected override async signal(signal: NodeJS.Signals): Promise<number> {
    if (signal !== 'SIGTERM') throw new Error('Only the built daemon can be killed. Use `stage`.')
    await this.daemon?.stop()
    this.daemon = undefined
    return 0
  }
}

/** As `stage`, and the usual choice for a test that neither kills nor measures the daemon. */
export function stageInProcess(...options: Parameters<typeof import('./stage.ts').stage>) {
  return stageWith(InProcessTenuto, ...options)
}
