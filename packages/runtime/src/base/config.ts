import path from 'node:path'
import { Config } from '@tenuto/contracts'
import { canonicalPath, expandPath } from './paths.ts'
import { parseSettings } from './settings-file.ts'
import { readText } from './text-file.ts'

/** The home's `config.toml` with its defaults. Relative paths in it start from the home. */
export function loadConfig(home: string): Config {
  const file = path.join(home, 'config.toml')
  const config = parseSettings(file, readText(file) ?? '', Config)
  const projects = Object.entries(config.projects).map(([folder, settings]) => [canonicalPath(folder, home), settings])
  const location = config.worktrees.location && expandPath(config.worktrees.location, home)
  return { ...config, projects: Object.fromEntries(projects), worktrees: { ...config.worktrees, location } }
}
