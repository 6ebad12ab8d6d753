// biome-ignore-all lint/suspicious/noTemplateCurlyInString: settings name variables in this form
import { expect, test } from 'vitest'
import { expandServers } from '../src/mcp-variables.ts'

const command = (...args: string[]) => ({ command: 'serve', args, env: { OWN: '${KEY}' } })

test('a value is put in as it is, and what a shell can still read is left to it', () => {
  const given = command('${KEY}', '${EMPTY}', '${EMPTY:-a}', '${UNSET:-}', '$${KEY}', '$KEY', '${OWN}', '${OF_PROJECT}')
  expect(expandServers({ a: given }, { KEY: '$& ${EMPTY}', EMPTY: '' }, { OF_PROJECT: '1' }).servers.a).toEqual({
    command: 'serve',
    args: ['$& ${EMPTY}', '', 'a', '', '${KEY}', '$KEY', '${OWN}', '${OF_PROJECT}'],
    env: { OWN: '$& ${EMPTY}' },
  })
})

test('a server that cannot be filled in is left out, and no value is named', () => {
  const given = { a: command('${constructor}', '${UNSET}'), b: { url: '${KEY}/mcp', headers: {} }, c: command() }
  const { servers, notices } = expandServers(given, { KEY: 'secret' }, {})
  const problems = notices.map(({ text }) => text)
  expect(Object.keys(servers)).toEqual(['c'])
  expect(problems).toEqual([
    expect.stringMatching(/server a .*set constructor and UNSET/),
    expect.stringMatching(/server b .*not a URL/),
  ])
  expect(problems.join()).not.toContain('secret')
})
