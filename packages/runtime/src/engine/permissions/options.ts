import { type PermissionAsk, type PermissionOption, TenutoError } from '@tenuto/contracts'

const ALWAYS: PermissionOption = { id: 'tenuto-allow-always', kind: 'allow_always', name: 'Always allow' }

/** The agent's options, with "always allow" among them. For a command its name says what Tenuto will grant. */
export function optionsShown({ options, questions, each_time, command, prefixes }: PermissionAsk): PermissionOption[] {
  if (questions || each_time) return options
  const once = options.findIndex(({ kind }) => kind === 'allow_once')
  const own = options.find(({ kind }) => kind === 'allow_always')
  const all = own || once < 0 ? options : options.toSpliced(once + 1, 0, ALWAYS)
  if (!command) return all
  const name = `Always allow ${prefixes?.join(' and ') ?? 'this exact command'}`
  return all.flatMap((option) => {
    if (option.kind !== 'allow_always') return option
    return option === (own ?? ALWAYS) ? { ...option, name } : []
  })
}

export function chosenOption(options: PermissionOption[], optionId: string): PermissionOption {
  const option = options.find(({ id }) => id === optionId)
  if (option) return option
  const ids = options.map(({ id }) => id).join(', ')
  throw new TenutoError('invalid_request', `This request has no option "${optionId}". Choose one of: ${ids}.`)
}

export function alreadyAnswered(): TenutoError {
  return new TenutoError('already_answered', 'This request was already answered, or its turn has ended.')
}
