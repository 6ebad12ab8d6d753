import { makeRepo } from '../support/repo.ts'
import { github } from './github.ts'
import { serve, TOKEN } from './stand-in.ts'

/** GitHub's stand-in, with a bare repo behind it, and the settings of a daemon that uses it. */
export async function startHosted() {
  const site = await serve(github)
  const remote = makeRepo(null)
  remote.git('config', 'core.bare', 'true')
  remote.git('config', 'receive.autogc', 'false')
  const template = '\uFEFF---\r\nname: Usual\r\n---\r\n- [ ] Read the guide\r\n'
  const start = makeRepo({ 'a.txt': 'hello\n', '.github/PULL_REQUEST_TEMPLATE.md': template })
  start.git('push', '-q', remote.path, 'main')
  site.headOf = (branch) => remote.read(`.git/refs/heads/${branch}`)?.trim() ?? remote.git('rev-parse', branch)

  function clone() {
    const repo = makeRepo(null).identify()
    repo.git('config', `url.${remote.path}.insteadOf`, `${site.url}/dev/shop.git`)
    repo.git('remote', 'add', 'origin', `${site.url}/dev/shop.git`)
    repo.git('pull', '-q', 'origin', 'main')
    return repo
  }

  function addIssue(title: string, body: string) {
    const number = site.nextId()
    site.issues.push({ number, title, body })
    return number
  }

  function fail(branch: string, description: string) {
    site.statuses.push({ id: site.nextId(), sha: site.headOf(branch), name: 'unit', state: 'failure', description })
  }

  const config = `[forges.hub]\napi = "github"\nurl = "${site.url}"\ntoken_env = "FORGE_TOKEN"\n`
  return { site, remote, clone, addIssue, fail, config, env: { FORGE_TOKEN: TOKEN } }
}
