import { execFileSync } from 'node:child_process'
import { lacks } from './programs.ts'

/** As `scripts/test-image.sh` sets them. They are read now, since a daemon in this process replaces its environment. */
export const image = process.env.TENUTO_TEST_IMAGE ?? ''
export const hasContainerNetwork = Boolean(process.env.TENUTO_TEST_IMAGE_NETWORK)
export const engineEnv = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => /^(CONTAINERS_|XDG_RUNTIME_DIR$)/.test(name)),
) as Record<string, string>

/** Under CI, a missing podman fails. A machine that cannot run containers does not. */
export function lacksContainers(): boolean {
  if (lacks('podman')) return true
  if (!image) process.stderr.write('Skipped. This test needs an image. Make it: eval "$(scripts/test-image.sh)"\n')
  return !image
}

/** The names of the containers, running or not, that have mounted a path which holds `text`. */
export function containersWith(text: string, tries = 5): string[] {
  const args = ['ps', '--all', '--no-trunc', '--format', '{{.Names}} {{.Mounts}}']
  const env = { ...process.env, ...engineEnv }
  try {
    const lines = execFileSync('podman', args, { env, encoding: 'utf8', stdio: 'pipe' }).split('\n')
    return lines.filter((line) => line.includes(text)).map((line) => line.split(' ')[0])
  } catch (error) {
    // A container that is removed meanwhile can fail the listing.
    if (tries === 1) throw error
    return containersWith(text, tries - 1)
  }
}
