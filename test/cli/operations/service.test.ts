import { execFileSync } from 'node:child_process'
import fs from 'node:fs'
import path from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { Tenuto } from '../../support/daemon.ts'
import { lacks, programPath } from '../../support/programs.ts'
import { scratchFolder } from '../../support/scratch.ts'
import { shellIn } from '../shell.ts'

function awkwardHome() {
  const home = path.join(scratchFolder(), '100% $mine & "yours"')
  fs.mkdirSync(home)
  return new Tenuto({ home, config: '[turns]\ndrain_timeout = "2m"' })
}

test.skipIf(lacks('systemd-analyze'))('systemd accepts both units, with any character in their paths', async () => {
  const tenuto = awkwardHome()
  const { succeed } = shellIn(tenuto, { path: tenuto.home })
  const units = await Promise.all([
    succeed('service', 'print'),
    succeed('service', 'print', '--system', '--user', 'daemon'),
  ])
  for (const unit of units) {
    const file = path.join(scratchFolder(), 'tenuto.service')
    fs.writeFileSync(file, unit)
    execFileSync(programPath('systemd-analyze'), ['verify', '--recursive-errors=no', file], { stdio: 'pipe' })
    expect(unit).toContain(String.raw`/100%% $$mine & \"yours\""`)
    expect(unit).toMatch(/^TimeoutStopSec=150\n[\s\S]*^NoNewPrivileges=yes$/m)
  }
  expect(units.map((unit) => unit.match(/^(User|WantedBy)=.*/gm))).toEqual([
    ['WantedBy=default.target'],
    ['User=daemon', 'WantedBy=multi-user.target'],
  ])
})

test("launchd's form escapes its paths", async () => {
  const { stdout } = await awkwardHome().cli(['service', 'print', '--launchd'])
  expect(stdout).toContain('/100% $mine &#38; "yours"</string>')
  expect(stdout).toContain('<key>ExitTimeOut</key><integer>150</integer>')
})

/** Stands in for systemd, which a test cannot count on: it notes each call, and runs the unit's own command. */
const SYSTEMCTL = `#!/bin/sh
echo "$*" >> "$HOME/calls"
case "$2" in
  start | restart) $(sed -n 's/^ExecStart=//p' "$HOME/.config/systemd/user/tenuto.service") > /dev/null 2>&1 & ;;
  show) echo running ;;
esac
`

test.runIf(process.platform === 'linux')(
  'an installed service is what starts the daemon, until it is removed',
  async () => {
    const tools = scratchFolder('tools')
    fs.writeFileSync(path.join(tools, 'systemctl'), SYSTEMCTL, { mode: 0o755 })
    const tenuto = new Tenuto({ config: 'port = 0', env: { PATH: `${tools}:${process.env.PATH}` } })
    const { succeed, attempt, json } = shellIn(tenuto, { path: tenuto.home })
    onTestFinished(async () => void (await succeed('stop')))
    const lost = await tenuto.cli(['service', 'install'], { env: { TENUTO_DATABASE_URL: 'postgres://elsewhere' } })
    expect([lost.code, lost.stderr]).toEqual([1, expect.stringContaining('service.env')])

    const agents = scratchFolder('agents')
    fs.writeFileSync(path.join(agents, 'qwen'), '', { mode: 0o755 })
    fs.writeFileSync(
      path.join(tenuto.home, 'service.env'),
      `\ufeff  # Mine\r\n \t\r\nPATH="${agents}:${process.env.PATH}"\r\n`,
    )
    const { file } = await json('service', 'install')
    expect((await json('agents')).items).toContainEqual(expect.objectContaining({ name: 'qwen', available: true }))
    expect(fs.readFileSync(file, 'utf8')).toContain(`PATH=${tools}:`)
    await succeed('stop')
    await succeed('project', 'list')
    await succeed('service', 'uninstall')
    expect((await attempt('service', 'status')).stdout).toContain('not installed')
    const calls = fs.readFileSync(path.join(tenuto.env.HOME, 'calls'), 'utf8').match(/(?<=^--user ).*tenuto\.service/gm)
    expect(calls).toEqual(['enable', 'restart', 'start', 'disable --now'].map((verb) => `${verb} tenuto.service`))
  },
)
