import expiryTest from './added/expiry-test.js.txt?raw'
import limitCheck from './added/limit-check.js.txt?raw'
import limiter from './added/rate-limit.js.txt?raw'
import limiterTest from './added/rate-limit.test.js.txt?raw'
import schemeTest from './added/scheme-test.js.txt?raw'
import sweep from './added/sweep.js.txt?raw'

/** A new file, or pairs of a text in the file and what replaces it. */
export type Edit = { file: string; content: string } | { file: string; replace: [string, string][] }

/** A piece of work that the demo agents know. Its words are the sections of `lines/chat.md` that start with its name. */
export interface Change {
  name: string
  /** What a request for it holds. */
  cue: RegExp
  reads: string[]
  /** The agent leaves the tests to Tenuto's checks. */
  untested?: true
  /** Each is one entry of the plan. */
  steps: { title: string; edits: Edit[] }[]
}

const HANDLER = 'export function createHandler(links = new Links()) {\n'
const CREATE = '      return createLink(links, request, response)\n'
const NOW = '    const now = this.now()\n'
const FIRST_TEST = "test('an unknown code does not'"
const NO_URL_TEST = "test('a request with no URL"
const ANY_URL = '!URL.canParse(url)'
const HASTY_SCHEME = "!url.startsWith('http') || !URL.canParse(url)"
const SOUND_SCHEME = '!URL.canParse(url) || !/^https?:$/.test(new URL(url).protocol)'

const dropWindows: Change['steps'][number] = {
  title: 'Drop finished windows',
  edits: [{ file: 'src/rate-limit.js', replace: [[`${NOW}    let`, `${NOW}${sweep}    let`]] }],
}

/** The first whose cue fits is played. */
export const changes: Change[] = [
  {
    name: 'check',
    cue: /checks? failed|failed check/i,
    reads: ['src/routes.js', 'test/routes.test.js'],
    untested: true,
    steps: [
      { title: 'Parse the URL first', edits: [{ file: 'src/routes.js', replace: [[HASTY_SCHEME, SOUND_SCHEME]] }] },
    ],
  },
  {
    name: 'scheme',
    cue: /http and https/i,
    reads: ['src/routes.js'],
    untested: true,
    steps: [
      {
        title: 'Refuse other schemes',
        edits: [{ file: 'src/routes.js', replace: [[`(${ANY_URL})`, `(${HASTY_SCHEME})`]] }],
      },
      {
        title: 'Add a test',
        edits: [{ file: 'test/routes.test.js', replace: [[NO_URL_TEST, `${schemeTest}\n${NO_URL_TEST}`]] }],
      },
    ],
  },
  { name: 'mend', cue: /finished windows/i, reads: ['src/rate-limit.js'], steps: [dropWindows] },
  { name: 'review', cue: /review|opinion/i, reads: ['src/rate-limit.js', 'src/routes.js'], steps: [dropWindows] },
  {
    name: 'limit',
    cue: /\brate\b|limit/i,
    reads: ['src/routes.js', 'src/config.js'],
    steps: [
      { title: 'Write the limiter', edits: [{ file: 'src/rate-limit.js', content: limiter }] },
      {
        title: 'Check it before a link is created',
        edits: [
          { file: 'src/config.js', replace: [['3600,\n', '3600,\n  createLimit: { limit: 10, windowMs: 60_000 },\n']] },
          {
            file: 'src/routes.js',
            replace: [
              ['import { Links }', "import { config } from './config.js'\nimport { Links }"],
              ["'./links.js'\n", "'./links.js'\nimport { RateLimit } from './rate-limit.js'\n"],
              [HANDLER, `${HANDLER}  const creations = new RateLimit(config.createLimit)\n`],
              [CREATE, limitCheck + CREATE],
              ['status, body) {', 'status, body, headers = {}) {'],
              ["'application/json' }", "'application/json', ...headers }"],
            ],
          },
        ],
      },
      {
        title: 'Add tests and document the limit',
        edits: [
          { file: 'test/rate-limit.test.js', content: limiterTest },
          {
            file: 'README.md',
            replace: [['for an hour.', 'for an hour. A client can create 10 a minute; then it gets 429.']],
          },
        ],
      },
    ],
  },
  {
    name: 'fix',
    cue: /fix|expir/i,
    reads: ['src/config.js', 'src/links.js'],
    steps: [
      {
        title: 'Convert the lifetime to milliseconds',
        edits: [{ file: 'src/links.js', replace: [['linkTtlSeconds\n', 'linkTtlSeconds * 1000\n']] }],
      },
      {
        title: 'Add a regression test',
        edits: [{ file: 'test/links.test.js', replace: [[FIRST_TEST, `${expiryTest}\n${FIRST_TEST}`]] }],
      },
    ],
  },
]

/** The file after the edit, or null if it is not as the edit expects. */
export function edited(edit: Edit, before: string | null): string | null {
  if ('content' in edit) return before === null ? edit.content : null
  return edit.replace.reduce(
    (text, [old, next]) => (text?.includes(old) ? text.replace(old, () => next) : null),
    before,
  )
}
