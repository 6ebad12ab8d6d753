import type { daemonRoutes, Logger } from '@tenuto/contracts'
import { createBackup, type Runtime, stageHandEdits } from '@tenuto/runtime'
import type { Handlers } from '../http/handlers.ts'

export function backupHandlers(runtime: Runtime, logger: Logger): Pick<Handlers<typeof daemonRoutes>, 'createBackup'> {
  return {
    createBackup: async () => {
      await stageHandEdits(runtime, logger)
      return { body: await createBackup(runtime), mediaType: 'application/gzip', fileName: 'tenuto-backup.tar.gz' }
    },
  }
}
