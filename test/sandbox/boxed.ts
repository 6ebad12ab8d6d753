import fs from 'node:fs'
import { image } from '../support/containers.ts'
import { scratchFolder, writeFiles } from '../support/scratch.ts'

/** The settings for the test image, and the agent `boxed` that runs in it. Further keys of the agent can follow. */
export function boxedConfig(): string {
  const tools = scratchFolder('tools')
  writeFiles(tools, { 'agent.mjs': fs.readFileSync(new URL('./image-agent.mjs', import.meta.url)) })
  return `[container]\nengine = "podman"\nimage = "${image}"
[agents.boxed]\ncommand = "node"\nargs = ["${tools}/agent.mjs"]\nreadable = ["${tools}"]\n`
}
