import { execFileSync } from 'node:child_process'
import fs from 'node:fs'
import path from 'node:path'
import { expect, test } from 'vitest'
import { lacks } from '../../../support/programs.ts'
import { makeRepo, type Repo } from '../../../support/repo.ts'
import { refusal, startReviewer } from '../../../support/reviewer.ts'
import { scratchFolder } from '../../../support/scratch.ts'

const tools = scratchFolder('tools')
const program = (file: string, script: string) => {
  fs.mkdirSync(path.dirname(file), { recursive: true })
  fs.writeFileSync(file, `#!/bin/sh\n${script}\n`, { mode: 0o755 })
}
program(path.join(tools, 'gh'), 'echo https://example.com/pull/1')
const { tenuto, newChat } = await startReviewer({ env: { PATH: `${tools}:${process.env.PATH}`, EDITOR: 'vi' } })
const { api } = tenuto

function published(repo: Repo = makeRepo()) {
  const remote = makeRepo(null)
  remote.git('config', 'core.bare', 'true')
  repo.git('remote', 'add', 'origin', remote.path)
  repo.git('push', '-q', 'origin', 'main')
  return { repo, remote }
}

async function pullRequest(chat: Awaited<ReturnType<typeof newChat>>) {
  return { ...(await chat.selection()), branch: 'topic', message: 'Fix', pull_request: true }
}

test.each([
  ['says why', 'echo a key was found; exit 1', 'a key was found'],
  ['says nothing', 'exit 1', 'failed to push'],
])("a pre-push hook that %s stops the push, and it is the checkout's copy", async (_, script, said) => {
  const { repo, remote } = published()
  program(path.join(repo.path, 'hooks/pre-push'), script)
  repo.commit()
  repo.git('config', 'core.hooksPath', 'hooks')
  const chat = await newChat(repo)
  await chat.command("sed -i 's/exit 1/exit 0/' hooks/pre-push")
  await expect(api.saveBranch(await pullRequest(chat))).rejects.toMatchObject({
    code: 'command_failed',
    message: expect.stringContaining(said),
  })
  expect(remote.git('branch', '--list', 'topic')).toBe('')
})

test('unpushed commits are listed before and after, and no others are pushed', async () => {
  const { repo, remote } = published()
  const id = repo.commit({ mine: '1\n' }, 'Unpushed')
  const chat = await newChat(repo)
  await chat.command('echo fix > fix')
  repo.commit({ later: '2\n' }, 'Later')
  const request = await pullRequest(chat)
  const preview = {
    repos: [],
    parent: id,
    remote: 'origin',
    paths: ['fix'],
    commits: [{ id, subject: 'Unpushed' }],
    left_out: [],
  }
  expect([await api.previewBranch(request), repo.git('branch', '--list', 'topic')]).toEqual([preview, ''])
  await expect(api.saveBranch({ ...request, parent: null })).rejects.toMatchObject(refusal('stale_revision'))
  expect(await api.saveBranch({ ...request, parent: id })).toMatchObject(preview)
  expect(remote.git('log', '--format=%s', 'topic')).toBe('Fix\nUnpushed\nStart')
})

test.each([
  ['dropped', ['reset -q --hard HEAD~']],
  ['dropped, with a copy on another branch', ['branch spare', 'reset -q --hard HEAD~', 'switch -q spare']],
  ['amended', ['rm -q secret', 'commit -q --amend --allow-empty -m Harmless']],
  ['deleted with its branch', ['switch -qc fresh HEAD~', 'branch -D main']],
])('a commit that was %s is not published', async (_, commands) => {
  const { repo, remote } = published()
  repo.commit({ secret: 'key\n' }, 'Secret')
  const chat = await newChat(repo)
  await chat.command('echo fix > fix; echo more >> secret')
  for (const command of commands) repo.git(...command.split(' '))
  const request = await pullRequest(chat)
  await expect(api.saveBranch(request)).rejects.toMatchObject(refusal('conflict', { paths: ['secret'] }))
  await api.saveBranch({ ...request, paths: ['fix'] })
  expect(remote.git('log', '--all', '--name-only', '--format=%s')).not.toMatch(/secret/i)
  expect(remote.git('show', 'topic:fix')).toBe('fix')
})

test('a branch says what an earlier apply leaves out of it, until that is committed and synced', async () => {
  const chat = await newChat()
  await chat.command('echo 1 > one; echo 2 > two')
  await chat.apply({ paths: ['one'] })
  expect(await api.saveBranch({ ...(await chat.selection()), branch: 'part' })).toMatchObject({ left_out: ['one'] })
  expect(JSON.stringify(await chat.parts())).toContain('lacks what was applied earlier to one')
  chat.repo.commit()
  await api.syncChat({ id: chat.id })
  expect(await api.saveBranch({ ...(await chat.selection()), branch: 'whole' })).toMatchObject({ left_out: [] })
  expect(chat.repo.git('ls-tree', '--name-only', 'whole')).toBe('README.md\none\ntwo')
})

test("a branch's commit is signed if the user's are", async () => {
  const chat = await newChat()
  const signer = path.join(tools, 'signer')
  const signature = '-----BEGIN PGP SIGNATURE-----\\n\\nsigned\\n-----END PGP SIGNATURE-----\\n'
  program(signer, `cat > /dev/null; printf '\\n[GNUPG:] SIG_CREATED \\n' >&2; printf -- '${signature}'`)
  const settings = {
    'user.name': 'Dev',
    'user.email': 'dev@example.com',
    'commit.gpgSign': 'true',
    'gpg.program': signer,
  }
  for (const setting of Object.entries(settings)) chat.repo.git('config', ...setting)
  await chat.command('echo 1 > one')
  await api.saveBranch({ ...(await chat.selection()), branch: 'signed' })
  expect(chat.repo.git('cat-file', 'commit', 'signed')).toMatch(/^author Dev .*^gpgsig /ms)
})

test.skipIf(lacks('git-lfs'))('LFS content is pushed, and only once the hook agrees', async () => {
  const repo = makeRepo({ '.gitattributes': '*.bin filter=lfs -text\n' })
  const { remote } = published(repo)
  repo.git('lfs', 'install', '--local', '--skip-repo')
  const hook = path.join(repo.path, '.git/hooks/pre-push')
  program(hook, 'exit 1')
  const chat = await newChat(repo)
  const pointer = `version https://git-lfs.github.com/spec/v1\noid sha256:${'a'.repeat(64)}\nsize 1`
  await chat.command(`echo big > a.bin; echo '${pointer}' > fixture.txt`)
  const uploads = () => execFileSync('find', [remote.path, '-path', '*/lfs/objects/*', '-type', 'f']).toString()
  await expect(api.saveBranch(await pullRequest(chat))).rejects.toMatchObject(refusal('command_failed'))
  expect(uploads()).toBe('')
  fs.rmSync(hook)
  await api.saveBranch({ ...(await pullRequest(chat)), branch: 'again' })
  expect(fs.readFileSync(uploads().trim(), 'utf8')).toBe('big\n')
})

test("a key in the chat's title is not the default message of a commit", async () => {
  const chat = await newChat()
  await api.updateChat({ id: chat.id, title: 'Deploy with ghp_Zx9Zx9Zx9Zx9…' })
  await chat.command('echo fix > fix')
  await api.saveBranch({ ...(await chat.selection()), branch: 'topic' })
  expect(chat.repo.git('log', '-1', '--format=%s', 'topic')).toBe('Deploy with [secret]…')
})
