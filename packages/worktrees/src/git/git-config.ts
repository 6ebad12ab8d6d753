import type { Repo } from './repo.ts'

export type Setting = [key: string, value: string]

/** What decides which files count and which bytes they hold, and who the user is. Nothing else is carried over. */
const CARRIED =
  /^(core\.(autocrlf|eol|filemode|symlinks|ignorecase|precomposeunicode|excludesfile|attributesfile|checkroundtripencoding)|filter\..+|user\.(name|email))$/

/** From all of the user's config files. */
export async function readSettings({ git }: Pick<Repo, 'git'>): Promise<Setting[]> {
  const records = (await git.text(['config', '--list', '-z'])).split('\0')
  return records.map((record): Setting => {
    const [key = '', ...value] = record.split('\n')
    return [key, value.length > 0 ? value.join('\n') : 'true']
  })
}

/** Those that Tenuto's own git must share. */
export function carriedSettings(settings: Setting[]): Setting[] {
  const sha256 = settings.some(([key, value]) => key === 'extensions.objectformat' && value === 'sha256')
  const format: Setting[] = sha256
    ? [
        ['core.repositoryformatversion', '1'],
        ['extensions.objectformat', 'sha256'],
      ]
    : [['core.repositoryformatversion', '0']]
  return [...format, ...settings.filter(([key]) => CARRIED.test(key))]
}

export function formatConfig(settings: Setting[]): string {
  return settings.map(formatSetting).join('')
}

function formatSetting([key, value]: Setting): string {
  const [section, ...rest] = key.split('.')
  const name = rest.pop()
  const header = rest.length > 0 ? `${section} ${quote(rest.join('.'))}` : section
  return `[${header}]\n\t${name} = ${quote(value)}\n`
}

function quote(text: string): string {
  return `"${text.replace(/["\\]/g, '\\$&').replaceAll('\n', '\\n')}"`
}
