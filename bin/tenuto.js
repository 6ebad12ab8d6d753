#!/usr/bin/env node
import { existsSync } from 'node:fs'
import module from 'node:module'
import { fileURLToPath } from 'node:url'

const [major, minor] = process.versions.node.split('.').map(Number)
if (major < 20 || (major === 20 && minor < 19)) {
  console.error(`Tenuto needs Node 20.19 or later, and this is ${process.version}. Install it from https://nodejs.org.`)
  process.exit(1)
}

const entry = new URL('../dist/cli.js', import.meta.url)
if (!existsSync(entry)) {
  console.error('Tenuto is not built yet. Run `pnpm run build` in its folder.')
  process.exit(1)
}

module.enableCompileCache?.()
const { main } = await import(entry)
await main({
  argv: process.argv,
  distDir: fileURLToPath(new URL('../dist', import.meta.url)),
  binPath: fileURLToPath(import.meta.url),
})
