import { useEffect, useState } from 'react'

export interface Token {
  text: string
  color?: string
}

export interface Job {
  code: string
  language: Language
}

const LONGEST_CODE = 100_000
const MOST_REMEMBERED = 400

const remembered = new Map<string, Token[][]>()
const waiting = new Set<Job & { done(lines: Token[][]): void }>()
let worker: Worker | undefined
let busy = false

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

/** One job at a time, so that one whose code has scrolled away or grown is dropped before it starts. */
function work(): void {
  const [job] = waiting
  if (busy || !job) return
  busy = true
  waiting.delete(job)
  worker ??= new Worker(new URL('./highlight.worker.ts', import.meta.url), { type: 'module' })
  worker.onmessage = ({ data }: MessageEvent<Token[][]>) => {
    busy = false
    remembered.set(keyOf(job), data)
    const [oldest = ''] = remembered.keys()
    if (remembered.size > MOST_REMEMBERED) remembered.delete(oldest)
    job.done(data)
    work()
  }
  worker.postMessage({ code: job.code, language: job.language })
}

function afterPaint(act: () => void): void {
  requestAnimationFrame(() => requestAnimationFrame(() => setTimeout(act)))
}

function keyOf({ code, language }: Job): string {
  return `${language} ${code}`
}

/** The tokens of each line. A line is plain until a worker has coloured it, and always spells the text that was given. */
export function useHighlight(lines: string[], language: Language | undefined): Token[][] {
  const code = lines.join('\n')
  const [latest, setLatest] = useState<Token[][]>([])
  const known = language && remembered.get(keyOf({ code, language }))
  useEffect(() => {
    if (known) setLatest(known)
    if (known || !language || !code || code.length > LONGEST_CODE) return
    const job = { code, language, done: setLatest }
    waiting.add(job)
    // Starting the worker takes a core for a while, so the plain text is drawn first.
    if (worker) work()
    else afterPaint(work)
    return () => void waiting.delete(job)
  }, [code, language, known])
  return lines.map((text, at) => {
    const tokens = (known ?? latest)[at]
    return tokens?.map((token) => token.text).join('') === text ? tokens : [{ text }]
  })
}

/** The grammar for a code fence's name or a file's path. */
export function languageOf(nameOrPath: string): Language | undefined {
  return BY_NAME.get(nameOrPath.toLowerCase().split(/[./]/).at(-1) ?? '')
}
