// Builds `dist/`: the programs that Node runs and, unless `--server` is given, the web app.
import fs from 'node:fs'
import path from 'node:path'
import { build, runnerImport } from 'vite'
import { declareApi } from './api-types.mjs'
import { storeRouteAddresses } from './route-addresses.mjs'

const root = path.dirname(import.meta.dirname)
const dist = path.join(root, 'dist')

/** They and their chunks lie side by side, so each finds the others in its own folder. */
const PROGRAMS = {
  cli: 'apps/cli/src/main.ts',
  client: 'apps/cli/src/library/index.ts',
  database: 'packages/db/src/embedded/main.ts',
  'demo-agent': 'packages/agents/src/demo/main.ts',
  embeddings: 'packages/runtime/src/features/memory/local-model/main.ts',
  'mcp-bridge': 'packages/agents/src/mcp-bridge/main.ts',
  spreadsheet: 'packages/runtime/src/store/spreadsheet/main.ts',
  terminal: 'packages/runtime/src/features/terminals/main.ts',
}

/** PGlite finds its WebAssembly by relative paths, so it is copied and not bundled. */
const PGLITE = '@electric-sql/pglite'
const PGLITE_UNUSED = /\.(map|cjs|d\.c?ts|tar\.gz)$/
/**
 * It has a binary for each platform, so it is a dependency. A global install from git loses its dependencies, but is built
 * where it runs, so this platform's is copied too.
 */
const PTY = '@lydell/node-pty'
/** Loaded only for what we do not use: by Discord's SDK to compress, and by Fastify for JSON Schema and `inject`. */
const NEVER_LOADED = ['zlib-sync', '@fastify/ajv-compiler', '@fastify/fast-json-stringify-compiler', 'light-my-request']

async function buildPrograms() {
  fs.mkdirSync(dist, { recursive: true })
  for (const name of fs.readdirSync(dist)) {
    if (name !== 'web') fs.rmSync(path.join(dist, name), { recursive: true })
  }
  const entries = Object.entries(PROGRAMS).map(([name, file]) => [name, path.join(root, file)])
  await build({
    root,
    configFile: false,
    logLevel: 'warn',
    plugins: [storeRouteAddresses],
    ssr: { noExternal: true },
    // Feishu's SDK uses it in an ES module.
    define: { __dirname: 'import.meta.dirname' },
    build: {
      ssr: true,
      target: 'node20',
      emptyOutDir: false,
      rolldownOptions: {
        input: Object.fromEntries(entries.filter(([, file]) => fs.existsSync(file))),
        external: (id) => id.startsWith(PGLITE) || id === PTY || NEVER_LOADED.includes(id),
        output: {
          entryFileNames: '[name].js',
          chunkFileNames: '[name]-[hash].js',
          // V8 keeps every source in memory, at two bytes a character unless all are ASCII. Functions keep their names, for stack traces.
          minify: {
            compress: false,
            mangle: { keepNames: true },
            codegen: { removeWhitespace: true, asciiOnly: true },
          },
        },
        checks: { pluginTimings: false },
      },
    },
  })
  fs.cpSync(
    fs.realpathSync(path.join(root, 'packages/db/node_modules', PGLITE)),
    path.join(dist, 'node_modules', PGLITE),
    {
      recursive: true,
      filter: (file) => !PGLITE_UNUSED.test(file),
    },
  )
  const ptyScope = path.dirname(fs.realpathSync(path.join(root, 'node_modules', PTY)))
  for (const name of fs.readdirSync(ptyScope)) {
    const copy = path.join(dist, 'node_modules', path.dirname(PTY), name)
    fs.cpSync(fs.realpathSync(path.join(ptyScope, name)), copy, { recursive: true })
  }
}

async function buildClientTypes() {
  const options = { root, configFile: false, logLevel: 'warn' }
  const { module: contracts } = await runnerImport(path.join(root, 'packages/contracts/src/index.ts'), options)
  fs.writeFileSync(path.join(dist, 'api.d.ts'), declareApi(contracts))
  fs.copyFileSync(path.join(root, 'apps/cli/src/library/client.d.ts'), path.join(dist, 'client.d.ts'))
}

await buildPrograms()
await buildClientTypes()
if (!process.argv.includes('--server')) {
  await build({ configFile: path.join(root, 'apps/web/vite.config.ts'), logLevel: 'warn' })
}
