import type { Api } from '@tenuto/client'
import { makeRepo } from '../support/repo.ts'
import { until } from '../support/wait.ts'
import type { Said, Shown, StandIn, Where } from './stand-ins/stand-in.ts'

/** The platform's table for config.toml, with no pause between messages. */
export function channelConfig(name: string, { settings }: StandIn): string {
  const lines = Object.entries({ ...settings, send_interval: '1ms' }).map(
    ([key, value]) => `${key} = ${JSON.stringify(value)}`,
  )
  return `[channels.${name}]\n${lines.join('\n')}\n`
}

/** One person, in one conversation. */
export function personOn(platform: StandIn, where: Where) {
  const all = () => platform.shown(where)
  const matches = (wanted: string | RegExp) => (message: Shown) =>
    typeof wanted === 'string' ? message.text.includes(wanted) : wanted.test(message.text)
  const say = (text: string, more: Partial<Said> = {}) =>
    platform.say({ ...where, mention: Boolean(where.group), text, ...more })
  const sees = (wanted: string | RegExp, since = 0) =>
    until(`${where.from} to see ${wanted}`, () => all().slice(since).find(matches(wanted)))
  /** Says something, and waits for a new message that matches. */
  async function gets(text: string, wanted: string | RegExp, more: Partial<Said> = {}) {
    const since = all().length
    await say(text, more)
    return sees(wanted, since)
  }
  return {
    all,
    say,
    sees,
    gets,
    press: (message: Shown, label: string) =>
      platform.press(where, message, message.buttons.find((button) => button.label === label).value),
    async pair(api: Api, project_id: string) {
      await gets(`/pair ${(await api.createPairing({ project_id })).code}`, 'You are paired')
    },
  }
}

export async function newProject(api: Api, files?: Record<string, string>) {
  const repo = makeRepo(files)
  return { repo, project_id: (await api.createProject({ path: repo.path })).id }
}
