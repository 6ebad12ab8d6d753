import type { McpServerConfig } from '@tenuto/contracts'

/** In a bundle's MCP servers, it stands for the bundle's folder on the host that runs the turn. */
export const FOLDER_VARIABLE = 'EXTENSION_DIR'
/** Tells an agent where its host keeps the bundles' folders. */
export const BUNDLES_VARIABLE = 'TENUTO_INSTALLED'

/** What a feature adds to the home's own files and settings. It comes last wherever names clash. */
export interface Bundle {
  /** Laid out as the home is, with `flows/`, `personas/`, `agents/` and `skills/`. Its name changes with its content. */
  folder: string
  mcpServers: Record<string, McpServerConfig>
  /** Those of the host's that the servers may use. */
  variables: string[]
}

export interface Audience {
  agent: string
  projectId: string
}

/** For null, the bundles that every agent has everywhere. It is asked at every turn, so it must answer from memory. */
export type BundleSource = (audience: Audience | null) => Bundle[]
