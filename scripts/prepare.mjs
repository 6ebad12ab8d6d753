// npm runs this before it packs Tenuto, and when it installs it from git. It builds `dist/`, with pnpm.
import { execFileSync } from 'node:child_process'
import fs from 'node:fs'
import path from 'node:path'

const manifest = JSON.parse(fs.readFileSync('package.json', 'utf8'))

/** How the outer npm was called must not steer the inner `npx`. */
const OUTER_FLAGS = ['global', 'prefix', 'location', 'dry_run', 'json', 'omit', 'force', 'package', 'call']

/**
 * A global install from git first installs its temporary clone, globally too, as a link. The real install then writes
 * through that link, and is deleted with the clone. An empty folder in its place prevents that.
 */
function replaceLinkToClone() {
  const installed = path.join(process.env.npm_config_global_prefix ?? '', 'lib', 'node_modules', manifest.name)
  const isLink = fs.lstatSync(installed, { throwIfNoEntry: false })?.isSymbolicLink()
  if (!isLink || fs.realpathSync(installed) !== process.cwd()) return
  fs.rmSync(installed)
  fs.mkdirSync(installed)
}

/** Its output goes to stderr, because `npm pack` prints the tarball's name on stdout. */
function pnpm(...args) {
  const env = { ...process.env, CI: 'true' }
  for (const name of Object.keys(env)) {
    if (OUTER_FLAGS.some((flag) => name.toLowerCase() === `npm_config_${flag}`)) delete env[name]
  }
  execFileSync('npx', ['--yes', manifest.packageManager, ...args], { env, stdio: ['ignore', 2, 2] })
}

if (process.env._PACOTE_NO_PREPARE_) {
  replaceLinkToClone()
} else if (!process.env.npm_config_user_agent?.startsWith('pnpm')) {
  pnpm('install', '--frozen-lockfile', '--ignore-scripts')
  pnpm('run', 'build')
}
