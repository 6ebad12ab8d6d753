import { z } from 'zod'
import { Done, defineRoutes, PageQuery, pageOf } from '../route.ts'
import { InstallCommit, InstallDigest, Installed, InstallPreview, InstallSource } from './installs.ts'

export const Extension = Installed.extend({
  version: z.string(),
  /** Names, by kind: `hooks`, `flows`, `personas`, `skills`, `agents` and `mcp_servers`. */
  brings: z.record(z.string(), z.array(z.string())),
  /** What is left out of it, and why. */
  warnings: z.array(z.string()),
  process: z.object({ status: z.enum(['running', 'restarting', 'stopped']), restarts: z.number() }).nullable(),
})
export type Extension = z.infer<typeof Extension>

/** Such as `hooks: lint, guard; flows: audit`. */
export function describeBrought({ brings }: Pick<Extension, 'brings'>): string {
  return Object.entries(brings)
    .filter(([, names]) => names.length > 0)
    .map(([kind, names]) => `${kind.replace('mcp_', 'MCP ')}: ${names.join(', ')}`)
    .join('; ')
}

const Consent = z.object({ digest: InstallDigest, commit: InstallCommit })

export const extensionRoutes = defineRoutes({
  listExtensions: {
    method: 'GET',
    path: '/api/extensions',
    needs: 'admin',
    summary: 'List the extensions, with the reason for each that is not in force',
    input: PageQuery,
    output: pageOf(Extension),
  },
  previewExtension: {
    method: 'POST',
    path: '/api/extensions/preview',
    needs: 'admin',
    summary: 'Show what an extension would run; with a `name`, what its update would change. It runs nothing',
    input: z.object({ source: InstallSource.optional(), name: z.string().max(200).optional() }),
    output: InstallPreview,
  },
  installExtension: {
    method: 'POST',
    path: '/api/extensions',
    needs: 'admin',
    summary: 'Install the files that a preview showed',
    status: 201,
    input: Consent.extend({ source: InstallSource }),
    output: Extension,
  },
  updateExtension: {
    method: 'POST',
    path: '/api/extensions/:name/update',
    needs: 'admin',
    summary: 'Replace an extension with the files that a preview showed',
    input: Consent.extend({ source: InstallSource.optional() }),
    output: Extension,
  },
  changeExtension: {
    method: 'PATCH',
    path: '/api/extensions/:name',
    needs: 'admin',
    summary: 'Enable or disable an extension',
    input: z.object({ enabled: z.boolean() }),
    output: Extension,
  },
  removeExtension: {
    method: 'DELETE',
    path: '/api/extensions/:name',
    needs: 'admin',
    summary: 'Remove an extension and its data',
    output: Done,
  },
  getExtensionLog: {
    method: 'GET',
    path: '/api/extensions/:name/log',
    needs: 'admin',
    summary: "The end of what an extension's process has printed",
    output: z.object({ text: z.string() }),
  },
})
