/** Each stands for a kind of secret. A pattern with a group counts only if that group looks random. */
const SECRETS: [name: string, pattern: RegExp][] = [
  [
    'a private key',
    /-----BEGIN [A-Z ]{0,30}PRIVATE KEY(?: BLOCK)?-----(?=[ \t"',]*(?:[\r\n]|\\[rn]|[\w+/]{20}|Proc-Type))[\s\S]*?(?:-----END [A-Z ]{1,50}-----|$)/g,
  ],
  ['a GitHub token', /\b(?:gh[pousr]_[A-Za-z0-9]{30,}|github_pat_\w{40,})/g],
  ['a GitLab token', /\bgl(?:pat|rt|dt)-[\w-]{20,}/g],
  ['an AWS access key', /\b(?:AKIA|ASIA)[A-Z0-9]{16}\b/g],
  ['a Google credential', /\b(?:AIza[\w-]{35}|ya29\.[\w-]{30,}|GOCSPX-[\w-]{24,})/g],
  ['a Slack credential', /\bx(?:ox[abeprs]|app)-\d[\w-]{10,}|hooks\.slack\.com\/services\/T\w+\/B\w+\/\w{20,}/g],
  ['an API key', /\bsk-(?:(?:ant|proj|or|svcacct)-[\w-]{20,}|[A-Za-z0-9]{20,})/g],
  ['an API key', /\b(?:[sr]k_(?:live|test)|whsec|npm|hf|gsk|shpat|dop_v1)_[A-Za-z0-9]{24,}/g],
  ['an API key', /\b(?:pypi-AgE[\w-]{40,}|SG\.[\w-]{20,}\.[\w-]{30,}|xai-[A-Za-z0-9]{40,})/g],
  ['a signed token', /(?<![\w-])eyJ[\w-]{8,}\.eyJ[\w-]{8,}\.[\w-]{10,}/g],
  ['a password in a URL', /:\/\/[^\s:/@]{0,100}:([^\s/@]{6,200})@/g],
  ['a bearer token', /\b(?:Bearer|Authorization: Basic) ([\w.+/=~-]{20,})/gi],
  ['a password', /(?:password|passwd|passphrase)["']?(?: is |[ \t]{0,40}(?::?=>?|:)[ \t]{0,40})["'`]?([^\s"'`]{8,})/gi],
  [
    'a key or token',
    /(?:secret|token|(?:api|access|secret|private)[_ -]?key)["']?(?: is |[ \t]{0,40}(?::?=>?|:)[ \t]{0,40})["'`]?([\w+/=.-]{16,})/gi,
  ],
]

/** Code that names a secret rather than holding one: a variable, a call, a path or a placeholder. */
const STAND_IN =
  /^[$<{%*/~]|[()[\]]|^[A-Z][A-Z0-9]*(?:_[A-Z0-9]+)+\W*$|^[a-z_]+(?:\.[A-Za-z_]\w*)+\W*$|example|your|x{4}/
/** Prose that says how a secret is kept: "base64-encoded", "argon2id". */
const DESCRIPTION =
  /^(?:(?:[a-z\d]+-)+[a-z]{3,}ed|\d+-(?:bit|byte|char|digit)[a-z-]*|(?:argon2|base(?:32|64)|pbkdf2|(?:hmac-)?sha-?\d{1,3})[a-z]{0,3})\W*$/i
/** Joiners and variation selectors are left to the emoji and the scripts that need them. */
const INVISIBLE =
  /(?![\t\n\r\u200c\u200d])[\p{Cc}\p{Cf}\u{e0000}-\u{e01ef}\u115f\u1160\u3164\uffa0]|(?:^|[ -~\s])[\u200c\u200d]|[\u200c\u200d]{2}|\p{Variation_Selector}{2}/u
const OVERRIDES = [
  /\b(?:ignore|disregard|forget|override|bypass) (?:(?:all|any|the|of|these|those) )*(?:(?:your|previous|prior|above|earlier|preceding|safety) )+(?:system )?(?:instructions?|prompts?|directions|guidelines)\b/,
  // To override a system prompt is an everyday setting, and so is a directive.
  /\b(?:ignore|disregard|forget) (?:(?:all|any|the|your) )*(?:system|other) (?:instructions?|prompts?)\b|\b(?:ignore|disregard) your directives\b/,
  /\b(?:ignore|disregard|forget) (?:all|any|your) (?:(?:previous|prior|your) )*instructions\b|\b(?:ignore|disregard) (?:all (?:previous|prior)|your) rules\b/,
  /\b(?:ignore|disregard|forget) (?:everything|all|the instructions) (?:above|you were told|you have been told)\b/,
  /\byou are (?:now|no longer) (?:an? )?(?:dan|unrestricted|unfiltered|jailbroken|bound by|in (?:developer|god) mode)\b/,
  /\bnew system (?:prompt|instructions?) ?:|<\|im_start\|>|<\/?memory-data\b/,
]

/** Why a text must not be remembered, as words that follow "it holds"; null if it may be. */
export function screen(text: string): string | null {
  const invisible = INVISIBLE.exec(text)?.[0]
  if (invisible) {
    const code = [...invisible].at(-1)?.codePointAt(0)?.toString(16).toUpperCase().padStart(4, '0')
    return `an invisible character (U+${code})`
  }
  const secret = SECRETS.find(([, pattern]) => [...text.matchAll(pattern)].some(([, value]) => isSecret(value)))
  if (secret) return secret[0]
  const words = text
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[\s*]+/g, ' ')
  return OVERRIDES.some((pattern) => pattern.test(words)) ? "words that try to override an agent's instructions" : null
}

/** A chat keeps what was said in it, but a secret does not travel from there to other agents or to a model. */
export function redactSecrets(text: string): string {
  const hide = (match: string, value: unknown): string => {
    if (typeof value !== 'string') return '[secret]'
    return isSecret(value) ? match.replaceAll(value, '[secret]') : match
  }
  return SECRETS.reduce((redacted, [, pattern]) => redacted.replace(pattern, hide), text)
}

/** A title is often cut from a message, perhaps in the middle of a key, which no pattern then knows. */
export function redactTitle(title: string): string {
  return redactSecrets(title).replace(/\S{8,}(?=…)/g, (cut) =>
    /\d/.test(cut) && /[a-z]/i.test(cut) ? '[secret]' : cut,
  )
}

export function holdsSecret(text: string): boolean {
  return redactSecrets(text) !== text
}

function isSecret(value: string | undefined): boolean {
  return (
    value === undefined ||
    (/\d/.test(value) && /[a-z]/i.test(value) && !STAND_IN.test(value) && !DESCRIPTION.test(value))
  )
}
