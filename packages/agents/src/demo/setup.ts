import path from 'node:path'

export const DEMO_SCRIPT = 'demo-agent.js'
/** The pause after each word, in milliseconds. */
export const PACE_VARIABLE = 'TENUTO_DEMO_PACE'

/** The sample project, by path. Its files end in `.txt` here, so that no tool takes them for Tenuto's own code. */
export const demoRepoFiles: Record<string, string> = Object.fromEntries(
  Object.entries(import.meta.glob<string>('./repo/**/*.txt', { query: '?raw', import: 'default', eager: true })).map(
    ([file, text]) => [file.slice('./repo/'.length, -'.txt'.length), text],
  ),
)

/** What to send, in the order that shows the most. `check` breaks a test, `flow` is a slash command, and `fix` mends what it finds. */
export const demoPrompts = {
  check: { agent: 'demo-builder', text: 'Accept only http and https links' },
  build: { agent: 'demo-builder', text: 'Add a rate limit to link creation, with tests' },
  review: { agent: 'demo-reviewer', text: 'Review the rate limiter and mend what you find' },
  flow: { agent: 'demo-reviewer', text: '/investigate why do links expire after a few seconds' },
  fix: { agent: 'demo-builder', text: 'Fix the early expiry' },
} as const

/** The sample project has no dependencies to install. */
export const demoProject = { setup: '', checks: ['node --test --test-reporter=spec'] }

/** A `config.toml` with the two scripted agents. With `instant`, they do not pause between words. */
export function demoConfig(distDir: string, { instant = false }: { instant?: boolean } = {}): string {
  const entry = (name: string): string[] => [
    '',
    `[agents.${name}]`,
    `command = ${JSON.stringify(process.execPath)}`,
    `args = [${JSON.stringify(path.join(distDir, DEMO_SCRIPT))}]`,
    'scripted = true',
    'read_only_mode = "plan"',
    ...(instant ? [`env = { ${PACE_VARIABLE} = "0" }`] : []),
  ]
  return ['default_agent = "demo-builder"', ...entry('demo-builder'), ...entry('demo-reviewer'), ''].join('\n')
}
