import { execFileSync } from 'node:child_process'
import fs from 'node:fs/promises'
import { tmpdir } from 'node:os'
import path from 'node:path'
import { demoConfig, demoProject, demoPrompts, demoRepoFiles } from '@tenuto/server'
import type { Invocation } from '../action.ts'
import { createApi } from '../connection/api.ts'
import { color, report } from '../terminal/output.ts'
import { table } from '../terminal/table.ts'
import { indent } from '../terminal/words.ts'
import { openOnDesktop, signInLink } from './link.ts'
import { runDaemon } from './serve.ts'

/** A daemon of its own, in a scratch folder that goes when it stops. The user's home and database are not touched. */
export async function demo(invocation: Invocation, options: { open: boolean; port?: number }): Promise<void> {
  const folder = await fs.realpath(await fs.mkdtemp(path.join(tmpdir(), 'tenuto-demo-')))
  const home = path.join(folder, 'home')
  const repo = path.join(folder, 'short-links')
  delete process.env.TENUTO_DATABASE_URL
  try {
    await writeFiles(home, { 'config.toml': demoConfig(invocation.distDir) })
    await makeRepo(repo)
    await runDaemon({ ...invocation, home }, { port: options.port ?? 0 }, async (endpoint) => {
      const api = createApi(endpoint)
      const project = await api.createProject({ path: repo })
      await api.updateProject({ id: project.id, ...demoProject })
      const chat = await api.createChat({ project_id: project.id })
      const link = signInLink(endpoint, `/chats/${chat.id}`)
      report(invocation, { link, url: endpoint.url, home, repo, chat_id: chat.id }, () => welcome(link, home, repo))
      if (options.open) await openOnDesktop(link)
    })
  } finally {
    await fs.rm(folder, { recursive: true, force: true })
  }
}

function welcome(link: string, home: string, repo: string): string {
  const prompts = Object.values(demoPrompts).map(({ agent, text }) => [color.dim(agent), text])
  return [
    `${color.bold('The demo is ready at')} ${color.cyan(link)}`,
    'Its agents are scripted and use no model. The worktree, checks, diff, apply and flows are real. Send these in turn:',
    indent(table(prompts)),
    `Or in another terminal: ${color.cyan(`cd ${repo} && tenuto --home ${home} chat --continue`)}`,
    color.dim('Ctrl-C ends the demo and deletes it.'),
  ].join('\n\n')
}

async function makeRepo(repo: string): Promise<void> {
  await writeFiles(repo, demoRepoFiles)
  // The user's own git settings could ask for a signature or run a hook.
  const env = { PATH: process.env.PATH, GIT_CONFIG_GLOBAL: '/dev/null', GIT_CONFIG_NOSYSTEM: '1' }
  const identity = ['-c', 'user.name=Tenuto', '-c', 'user.email=tenuto@localhost']
  for (const words of [
    ['init', '-b', 'main'],
    ['add', '-A'],
    [...identity, 'commit', '-m', 'Add a link shortener'],
  ]) {
    execFileSync('git', words, { cwd: repo, env, stdio: 'pipe' })
  }
}

async function writeFiles(folder: string, files: Record<string, string>): Promise<void> {
  for (const [name, text] of Object.entries(files)) {
    await fs.mkdir(path.dirname(path.join(folder, name)), { recursive: true })
    await fs.writeFile(path.join(folder, name), text)
  }
}
