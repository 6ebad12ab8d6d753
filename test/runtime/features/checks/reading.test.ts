import { expect, test } from 'vitest'
import { failsAlike } from '../../../../packages/runtime/src/features/checks/same-failure.ts'
import { withChecks } from '../../../../packages/runtime/src/features/pull-requests/checks-report.ts'
import { proposeCommands } from '../../../../packages/runtime/src/store/manifests.ts'
import { scratchFolder, writeFiles } from '../../../support/scratch.ts'

const node = (more = {}) => JSON.stringify({ scripts: { test: 'mocha' }, ...more })
const PYPROJECT = '[project.optional-dependencies]\ndocs = []\ntest = ["pytest"]\n[dependency-groups]\ntests = []\n'

test.each([
  [{ 'package.json': node() }, 'npm install --no-package-lock', ['npm test']],
  [{ 'package.json': node(), 'package-lock.json': '' }, 'npm ci', ['npm test']],
  [{ 'package.json': node({ packageManager: 'pnpm@9.0.0' }) }, 'pnpm install --no-lockfile', ['pnpm test']],
  [
    { 'package.json': node({ scripts: { lint: 'eslint', test: 'echo "Error: no test specified"' } }), 'yarn.lock': '' },
    'yarn install --frozen-lockfile',
    ['yarn run lint'],
  ],
  [{ 'package.json': '{ torn', Makefile: 'check: all\n' }, 'npm install --no-package-lock', ['make check']],
  [{ 'pyproject.toml': '[tool.uv]\n[tool.pytest.ini_options]' }, 'uv sync', ['uv run python -m pytest']],
  [
    { 'requirements.txt': 'flask', 'tests/test_a.py': '' },
    expect.stringMatching(/venv.*pip install -r requirements.txt$/),
    ['.venv/bin/python -m unittest discover -s tests'],
  ],
  [{ 'pyproject.toml': PYPROJECT, 'uv.lock': '' }, 'uv sync --extra test --group tests', ['uv run python -m pytest']],
  [{ 'pyproject.toml': PYPROJECT, 'poetry.lock': '' }, 'poetry install --extras test', ['poetry run python -m pytest']],
  [
    { 'pyproject.toml': `[project]\n${PYPROJECT}`, 'requirements/test.txt': '' },
    expect.stringContaining("pip install -r requirements/test.txt -e '.[test]' --group tests pytest"),
    ['.venv/bin/python -m pytest'],
  ],
  [{ 'Cargo.toml': '', 'go.mod': '' }, 'cargo fetch && go mod download', ['cargo test', 'go test ./...']],
  [{ Makefile: 'test := 1\n' }, null, []],
])('the manifests %j suggest their commands', (files, setup, checks) => {
  const folder = scratchFolder('manifests')
  writeFiles(folder, files)
  expect(proposeCommands(folder)).toEqual({ setup, checks })
})

test.each([
  ['✖ a (1.5ms)\n at a.js:3:1\nℹ pass 1\nℹ fail 1', '✔ b (2ms)\n✖ a (7ms)\n at a.js:9:1\nℹ pass 2\nℹ fail 1', true],
  ['=== 1 failed, 4 passed in 0.31s ===', '==== 1 failed, 5 passed in 1.20s ====', true],
  ['=== 1 failed, 4 passed in 0.31s ===', '=== 2 failed, 3 passed in 0.31s ===', false],
  ['expected 1\nmake: *** Error 1', 'expected 2\nmake: *** Error 1', false],
  ['got {"count":1}, actual:1', 'got {"count":2}, actual:1', false],
  ['actual:1', 'actual:2', false],
  ['a.py:3 [Makefile:4: test] localhost:4001', 'a.py:5 [Makefile:6: test] localhost:4002', true],
  ['missing a', '', false],
])('%j and %j fail alike: %s', (before, now, isAlike) => {
  const failure = (output: string) => ({ command: 'test', exit_code: 1, output })
  expect(failsAlike(failure(now), failure(before))).toBe(isAlike)
})

test.each([
  [
    '<!-- checks -->old<!-- /checks --> mine <!-- checks -->quoted<!-- /checks -->',
    'new mine <!-- checks -->quoted<!-- /checks -->',
  ],
  ['<!-- checks --> mine <!-- checks -->old<!-- /checks -->', '<!-- checks --> mine new'],
])("renewing the checks in the pull request %j keeps its author's words", (body, renewed) => {
  expect(withChecks(body, 'new')).toBe(renewed)
})
