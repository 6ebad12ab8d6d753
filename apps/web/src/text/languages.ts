/** The grammars that are shipped, each with the other names and file endings that mean it. */
export const LANGUAGES = {
  c: 'h',
  cpp: 'c++ cc cxx hpp',
  csharp: 'cs c#',
  css: '',
  dart: '',
  diff: 'patch',
  docker: 'dockerfile containerfile',
  elixir: 'ex exs',
  go: 'golang',
  graphql: 'gql',
  haskell: 'hs',
  hcl: 'tf terraform',
  html: 'htm vue svelte',
  ini: 'cfg conf env service',
  java: '',
  jsonc: 'json jsonl json5 webmanifest',
  kotlin: 'kt kts',
  lua: '',
  make: 'makefile mk',
  markdown: 'md mdx',
  nix: '',
  php: '',
  proto: 'protobuf',
  python: 'py pyi',
  ruby: 'rb gemfile',
  rust: 'rs',
  scala: '',
  scss: '',
  shellscript: 'sh bash zsh shell console',
  sql: '',
  swift: '',
  toml: '',
  tsx: 'jsx js mjs cjs javascript',
  typescript: 'ts mts cts',
  xml: 'svg plist',
  yaml: 'yml',
  zig: '',
}

export type Language = keyof typeof LANGUAGES

const BY_NAME = new Map(
  Object.entries(LANGUAGES).flatMap(([language, others]) =>
    `${language} ${others}`
      .trim()
      .split(' ')
      .map((name) => [name, language as Language]),
  ),
)

/** The grammar for a code fence's name or a file's path. */
export function languageOf(nameOrPath: string): Language | undefined {
  return BY_NAME.get(nameOrPath.toLowerCase().split(/[./]/).at(-1) ?? '')
}
