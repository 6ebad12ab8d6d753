import { spawnSync } from 'node:child_process'
import fs from 'node:fs'
import path from 'node:path'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { type CommandRules, judgeCommand } from '../../../packages/runtime/src/engine/permissions/shell/judge.ts'
import { parseShell } from '../../../packages/runtime/src/engine/permissions/shell/parse.ts'
import { fuzzing } from '../../support/fuzzing.ts'
import { makeRepo, plainGit, type Repo } from '../../support/repo.ts'
import { scratchFolder, writeFiles } from '../../support/scratch.ts'

const SECRET = 'sesame'

/** A repo beside a folder with a secret, with links to that, and files named to trip a glob. */
function makePlace() {
  const around = scratchFolder('shell')
  writeFiles(around, {
    'other/notes.txt': `${SECRET}\n`,
    [`other/${SECRET}.txt`]: '',
    'work/run.sh': '#!/bin/sh\necho > "$0.ran"\n',
  })
  const work = path.join(around, 'work')
  fs.chmodSync(path.join(work, 'run.sh'), 0o755)
  const files = {
    'a.txt': 'b\na\n',
    'src/b.txt': 'b\n',
    'src/c.txt': 'c\n',
    'odd/-oout': '',
    'odd/z': '',
    'links/notes.txt': '',
  }
  writeFiles(work, files)
  fs.symlinkSync('../other', path.join(work, 'out'))
  fs.symlinkSync('../../other/notes.txt', path.join(work, 'links/b.txt'))
  const repo = makeRepo(files, work)
  repo.write({ 'a.txt': 'b\na\nmore\n' })
  return { around, repo }
}

const { repo } = makePlace()

const judge = (command: string, rules: Partial<CommandRules> = {}, input?: unknown) =>
  judgeCommand(
    { kind: 'execute', title: command, command, input, options: [] },
    { cwd: repo.path, readsFreely: true, allowedCommands: [], granted: { exact: [], prefixes: [] }, ...rules },
  )

/** Those of the commands that are allowed. */
async function allowedOf(commands: string[], rules?: Partial<CommandRules>) {
  const allowed: string[] = []
  for (const command of commands) if ((await judge(command, rules)).isAllowed) allowed.push(command)
  return allowed
}

const lines = (text: string) => text.trim().split(/\n\s*/)

test('commands that only read inside the worktree pass', async () => {
  const commands = lines(String.raw`
    git status -sb && git --no-pager diff --stat HEAD -- src
    git log -n 3 --format='%h %s' | cat
    git -C src show HEAD:a.txt
    git branch -a; git stash list; git rev-parse --abbrev-ref HEAD
    GIT_PAGER=cat git log HEAD~1..HEAD
    ls -la src/ 2>&1 | head -n 20
    cat src/*.txt | sort -u | uniq -c | wc -l
    grep -rn --include=*.txt '/api/$(x)' . || true
    rg -n "b$" -g '*.txt' src
    find . -type f \( -name '*.txt' -o -name '*.md' \) -not -path './.git/*'
    sed -n '1,20p' a.txt
    cd src && cat ../a.txt b.txt
    cd ${repo.path} && (pwd; ls >/dev/null)
    wc -l < a.txt # a comment; rm a.txt
    [ -f a.txt ] && printf '%s\n' there`)
  expect(await allowedOf(commands)).toEqual(commands)
  expect(await allowedOf(commands, { readsFreely: false })).toEqual([])
})

test.each([
  [
    'a flag',
    `sort -o a.txt a.txt
    sort -uoa.txt a.txt
    sort --out=x a.txt
    uniq a.txt x
    sed -i s/a/b/ a.txt
    sed -n '1w x' a.txt
    sed 's/a/b/e' a.txt
    find . -exec rm {} +
    find . -fprint x
    find -L . -name x
    rg --pre ./run.sh a
    grep -R a .
    grep -f ../other/notes.txt a.txt
    tail -f a.txt
    tree -o x
    printf -v PATH .
    printf %n PATH
    jq -n env
    git diff --output=x
    git diff -U --output=x
    git diff --ext-diff
    git grep -O./run.sh a
    git log --format=%G?
    git branch new
    git tag v1
    git stash
    git reflog expire --all
    git remote add x y
    git --git-dir=src status`,
  ],
  [
    'a variable or a substitution',
    `PATH=. ls
    PATH=.; ls
    GIT_EXTERNAL_DIFF=./run.sh git diff
    echo $HOME
    echo "$\{x:=1}"
    echo "$(touch x)"
    echo \`touch x\`
    echo $((x = 1))
    cat <(touch x)
    cat {a.txt,../other/notes.txt}
    cat $'\\x2e./other/notes.txt'
    ls() { touch x; }; ls`,
  ],
  [
    'a redirection',
    `ls > x
    cd src < missing; cat ../other/notes.txt
    (ls) > x
    { ls; } > x
    ls >> x
    ls &> x
    ls >& x
    ls >| x
    ls <> x
    (ls) > x
    ls &>/dev/null touch x
    cat < ../other/notes.txt`,
  ],
  [
    'a path, a symlink or a glob',
    `cat ~/notes.txt
    ls ..
    cat out/notes.txt
    cat out/../other/notes.txt
    cat links/b.txt
    cat links/*
    cat */notes.txt
    ls .*
    grep -e a ../other/notes.txt
    diff src links
    git diff a.txt ../other/notes.txt
    git -C out status
    cd out && ls
    cd && ls
    cd links && cat b.txt
    (cd src); cat ../a.txt
    cd odd && sort *`,
  ],
  [
    'a program that is not known, or a line that is not understood',
    `./ls
    ls | xargs rm
    env ls
    ls &
    ls "
    ls )
    for x in a; do ls; done
    # nothing`,
  ],
])('what could write, run or read outside through %s asks', async (_, commands) => {
  expect(await allowedOf(lines(commands))).toEqual([])
})

test('a line break starts a command, and an escaped one hides nothing', async () => {
  expect(
    await allowedOf(['ls\nrm a.txt', 'ls # x\nrm a.txt', 'echo "$\\\n(touch x)"', 'cat <<E\n$(touch x)\nE']),
  ).toEqual([])
})

test('the folder that a shell tool names beside the command counts', async () => {
  const inputs = [{ workdir: 'src' }, { workdir: 'links' }, { cwd: '/' }, { directory: 'out' }, { env: { PATH: '.' } }]
  const verdicts = await Promise.all(inputs.map((input) => judge('cat b.txt', {}, input)))
  expect(verdicts.map(({ isAllowed }) => isAllowed)).toEqual([true, false, false, false, false])
})

describe('git asks when the worktree could make it run a program', () => {
  const nested = (at: Repo) => makeRepo({ 'x.txt': '' }, path.join(at.path, 'lib'))
  test.each<[string, (at: Repo) => unknown, string?]>([
    ['a monitor', (at) => at.git('config', 'core.fsmonitor', './run.sh')],
    ['a filter', (at) => at.git('config', 'filter.lfs.clean', './run.sh')],
    ['an included file', (at) => at.git('config', 'include.path', '../more')],
    ['an included setting', (at) => at.write({ '.git/remotes.inc': '[core]\nfsmonitor = ./run.sh\n' })],
    ['a hook', (at) => at.write({ '.git/hooks/post-index-change': '' })],
    ['a hook elsewhere', (at) => at.write({ 'hooks/post-index-change': '' })],
    [
      'a folder that looks like a bare repo',
      (at) => at.write({ 'lib/HEAD': 'ref: refs/heads/x' }),
      'cd lib && git log',
    ],
    ["a submodule's config", (at) => [nested(at).git('config', 'core.fsmonitor', './run.sh'), at.git('add', 'lib')]],
  ])('by %s', async (_, change, command = 'git status') => {
    const own = makeRepo({ 'lib/x.txt': '' })
    own.git('rm', '-q', '--cached', 'lib/x.txt')
    own.git('config', 'core.hooksPath', 'hooks')
    own.git('config', 'include.path', 'remotes.inc')
    own.git('config', 'filter.lfs.clean', 'git-lfs clean -- %f')
    expect(await judge(command, { cwd: own.path })).toEqual({ isAllowed: true })
    change(own)
    expect(await judge(command, { cwd: own.path })).toEqual({ isAllowed: false })
  })
})

test('an allowed command passes among commands that only read, and with nothing else', async () => {
  const fine = ['npm test 2>&1 | tail -8', 'cd src && CI=1 npm test -- -t "a|b"; git status', 'make > build.log']
  const others = [
    'npm test | sh',
    'npm test > x',
    'npm test $(touch x)',
    'NODE_OPTIONS=x npm test',
    'cd out && npm test',
  ]
  expect(await allowedOf([...fine, ...others], { allowedCommands: ['npm test*', 'make > build.log'] })).toEqual(fine)
})

test.each([
  ['npm run lint -- --fix 2>&1 | tail', ['npm run lint *']],
  ['cargo build --release && cargo test parser', ['cargo build *', 'cargo test *']],
  ['python3 -m pytest -x tests', ['python3 -m pytest *']],
  ['git commit -m "Mend it"', ['git commit *']],
  ['node scripts/build.mjs --server', ['node scripts/build.mjs *']],
  ...['rm -r build', 'git push', 'npm install x', 'npx x', 'node -e 1', 'sh -c ls', 'npm test > x', 'cat ../x'].map(
    (command) => [command, undefined] as const,
  ),
])('"always" for %s offers %j', async (command, prefixes) => {
  expect(await judge(command)).toEqual({ isAllowed: false, prefixes })
})

test('a prefix covers whole words, and arguments inside the worktree', async () => {
  const granted = { exact: ['rm -r build'], prefixes: ['npm test *', 'mkdir *'] }
  const fine = ['npm test', 'npm test -- src/b.txt | tail', 'mkdir -p new/deep', 'rm -r build && ls']
  const others = ['npm test:all', 'npm test --prefix=../other', 'mkdir out/x', 'mkdir .git/x', 'cd src && rm -r build']
  expect(await allowedOf([...fine, ...others], { granted })).toEqual(fine)
})

test('the parser gives every simple command, those inside others too', async () => {
  const script = await parseShell('X=1 make "a b" 2>&1 | tee $(mktemp -d); if true; then rm x; fi')
  expect(script?.commands.map(({ words }) => words[0]?.value)).toEqual(['make', 'tee', 'mktemp', 'true', 'rm'])
  expect(script?.commands[0]).toMatchObject({ text: 'X=1 make "a b"', redirects: [{ operator: '>&' }] })
})

/** Gives every file with its bytes. Git may refresh the times in its index, so that counts by what it lists. */
function watchContents(around: string, of: Repo) {
  const listings = new Map<string, string>()
  const walk = (file: string): unknown => {
    const stat = fs.lstatSync(file)
    if (stat.isSymbolicLink()) return fs.readlinkSync(file)
    if (!stat.isDirectory()) return [stat.mode, fs.readFileSync(file, 'base64')]
    const names = fs.readdirSync(file).filter((name) => name !== 'index' && !name.endsWith('.sample'))
    return Object.fromEntries(names.map((name) => [name, walk(path.join(file, name))]))
  }
  return () => {
    const index = fs.readFileSync(path.join(of.path, '.git/index'), 'base64')
    if (!listings.has(index)) listings.set(index, of.git('ls-files', '--stage'))
    return [walk(around), listings.get(index)]
  }
}

test('whatever is allowed leaves every file as it was, and shows nothing from outside', {
  timeout: 300_000,
}, async () => {
  const from = (list: string) => fc.constantFrom(...list.trim().split(/\s*,\s+/))
  const program =
    from(`cat, ls, ls -R, head, wc, sort, uniq, grep -r s, grep, rg, find, sed -n 1p, sed, diff, echo, printf, cd,
    cut -c1-9, du -a, tee, touch, git status, git diff, git log, git show, git branch, git tag, git grep s, git stash, git blame`)
  const inside = from(
    `a.txt, src, src/b.txt, ., links, odd, src/*, "a.txt", 'b.txt', -n, -u, -r, --, HEAD, new, 2>&1, *.txt`,
  )
  const risky =
    from(String.raw`out, out/, out/notes.txt, links/b.txt, ../other, ../other/notes.txt, *, */*, .*, links/?.txt, o"u"t/*,
    \.\./other, {a.txt,out/notes.txt}, -o, -oout, -i, -L, -R, -delete, --output=new, --pre=./run.sh, -O./run.sh, 'w new', > new,
    >>a.txt, &>/dev/null, < links/b.txt, $(./run.sh), "$(./run.sh)", <(./run.sh), ./run.sh, #, \, ', ", $PWD/../other`)
  const word = fc.oneof({ weight: 2, arbitrary: inside }, { weight: 1, arbitrary: risky })
  const command = fc.tuple(program, fc.array(word, { maxLength: 3 })).map((words) => words.flat().join(' '))
  const joined = fc.tuple(command, fc.constantFrom(' | ', '; ', ' && ', ' || ', '\n', ' & '), command)
  const line = fc.oneof(
    command,
    joined.map((parts) => parts.join('')),
  )

  const { around, repo: own } = makePlace()
  const contents = watchContents(around, own)
  const before = contents()
  const env = { PATH: process.env.PATH, HOME: path.join(around, 'other'), ...plainGit }
  const property = fc.asyncProperty(line, fc.constantFrom('bash', 'sh'), async (text, shell) => {
    fc.pre((await judge(text, { cwd: own.path })).isAllowed)
    const { stdout, stderr } = spawnSync(shell, ['-c', text], { cwd: own.path, env, input: '', encoding: 'utf8' })
    expect(stdout + stderr).not.toContain(SECRET)
    expect(contents()).toEqual(before)
  })
  await fc.assert(property, fuzzing(200))
})
