import { execFileSync } from 'node:child_process'
import fs from 'node:fs'
import path from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { startTenuto } from '../../support/daemon.ts'
import { makeHome } from '../../support/home.ts'
import { scratchFolder } from '../../support/scratch.ts'

test.skipIf(process.getuid?.() !== 0)('a chat can be deleted from a disk with no byte free', async (context) => {
  const disk = scratchFolder('disk')
  try {
    execFileSync('mount', ['-t', 'tmpfs', '-o', 'size=200m,mode=700', 'tmpfs', disk], { stdio: 'pipe' })
  } catch {
    context.skip('This needs the right to mount a tmpfs.')
  }
  onTestFinished(() => void execFileSync('umount', ['-l', disk]))
  execFileSync('cp', ['-R', `${makeHome()}/database`, disk])
  const full = await startTenuto({ home: disk })
  onTestFinished(async () => void (await full.stop()))
  for (const isArchived of [false, true]) {
    const { id } = await full.newChat()
    await full.ended((await full.api.runCommand({ id, command: 'head -c 20000000 /dev/urandom > big' })).task_id)
    if (isArchived) await full.api.archiveChat({ id, force: true })
    execFileSync('sh', ['-c', 'cat /dev/zero > filler || true'], { cwd: disk, stdio: 'ignore' })
    await full.api.deleteChat({ id, force: true })
    const { bavail, bsize } = fs.statfsSync(disk)
    expect([(await full.api.listChats({ id_prefix: id })).items, bavail * bsize > 3_000_000]).toEqual([[], true])
    fs.rmSync(path.join(disk, 'filler'))
  }
})
