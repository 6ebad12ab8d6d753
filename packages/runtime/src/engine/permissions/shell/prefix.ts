import type { ShellWord, SimpleCommand } from './parse.ts'

const words = (list: string): string[] => list.split(/\s+/)

/** They build, check or test, whatever their arguments are. */
const TOOLS =
  words(`ava biome black ctest eslint flake8 jest mkdir mocha mypy phpunit prettier pylint pyright pytest rspec
  rubocop ruff shellcheck tsc unittest vitest`)
/** The word after one of these names a task of the project's. */
const TASK_RUNNERS = words('./gradlew ./mvnw gradle just make mvn rake task')
const PACKAGE_MANAGERS = words('bun composer npm pnpm yarn')
const BUILD_TOOLS = words('cargo deno dotnet go mix swift zig')
const BUILD_TASKS = /^(bench|build|check|clippy|compile|doc|fmt|format|lint|test|typecheck|vet)(:[\w:-]+)?$/
const GIT_TASKS = words('add commit switch')
/** What follows one of these is a command again. */
const LAUNCHERS = ['bundle exec', 'bunx', 'npx', 'pnpm exec', 'poetry run', 'python -m', 'python3 -m', 'uv run']
const INTERPRETERS = words('bash node python python3 ruby sh tsx')

const NAME = /^\w[\w:.-]*$/
const SCRIPT = /^(\.\/)?(\w[\w.-]*\/)*\w[\w-]*\.\w+$/

/**
 * The first words of a command that say what it does, as in `npm run lint`. Null where any argument may matter, as for
 * `rm`, `curl`, `git push`, `npm install` or `node -e`, and for a program that is not known.
 */
export function prefixOf({ assignments, words }: SimpleCommand): string | null {
  const length = assignments.length === 0 ? prefixLength(words.map(plainText)) : 0
  return length > 0 ? words.slice(0, length).map(plainText).join(' ') : null
}

function plainText({ kind, text, value }: ShellWord): string {
  return kind === 'literal' && text === value ? value : ''
}

function prefixLength(given: string[]): number {
  const [program = '', second = '', third = ''] = given
  const launcher = LAUNCHERS.find((each) => each === program || each === `${program} ${second}`)
  if (launcher) return TOOLS.includes(given[words(launcher).length] ?? '') ? words(launcher).length + 1 : 0
  if (TOOLS.includes(program)) return 1
  if (TASK_RUNNERS.includes(program)) return NAME.test(second) ? 2 : 0
  if (PACKAGE_MANAGERS.includes(program) && second === 'run') return NAME.test(third) ? 3 : 0
  if (PACKAGE_MANAGERS.includes(program)) return BUILD_TASKS.test(second) || TOOLS.includes(second) ? 2 : 0
  if (BUILD_TOOLS.includes(program)) return BUILD_TASKS.test(second) ? 2 : 0
  if (program === 'git') return GIT_TASKS.includes(second) ? 2 : 0
  if (INTERPRETERS.includes(program)) return SCRIPT.test(second) || `${program} ${second}` === 'node --test' ? 2 : 0
  return program.includes('/') && SCRIPT.test(program) ? 1 : 0
}
