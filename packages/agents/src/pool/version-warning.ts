import type { AgentDefinition } from '../definitions.ts'

const FAR_MINOR_VERSIONS = 10

/** A warning if the version is another major one than was tested, or many minor ones away. */
export function versionWarning(agent: AgentDefinition, version: string | null): string | null {
  const tested = agent.preset?.tested
  const [actual, expected] = [parse(version), parse(tested)]
  if (!actual || !expected) return null
  if (actual.major === expected.major && Math.abs(actual.minor - expected.minor) < FAR_MINOR_VERSIONS) return null
  return `${agent.name} ${actual.text} is far from ${tested}, which Tenuto was tested with. If it misbehaves, try that version.`
}

function parse(version: string | null | undefined): { text: string; major: number; minor: number } | null {
  const match = /(\d+)\.(\d+)(?:\.\d+)?/.exec(version ?? '')
  return match && { text: match[0], major: Number(match[1]), minor: Number(match[2]) }
}
