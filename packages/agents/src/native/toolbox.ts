import type { Sandbox } from '@tenuto/sandbox'
import picomatch from 'picomatch'
import type { SessionRequest } from '../backend.ts'
import type { Folder } from './folder.ts'
import { editTool, readTool, writeTool } from './tools/files.ts'
import { globTool, grepTool } from './tools/search.ts'
import { shellTool } from './tools/shell.ts'
import { type Skill, skillTool } from './tools/skills.ts'
import type { Tool } from './tools/tool.ts'
import { planTool, questionTool } from './tools/user.ts'
import { webFetchTool } from './tools/web-fetch.ts'

interface Parts {
  request: SessionRequest
  sandbox: Sandbox
  folder: Folder
  skills: Skill[]
  /** From MCP servers. */
  served: Tool[]
}

/** The tools of a turn, in a fixed order. A read-only task is given none that could write. */
export function chooseTools({ request, sandbox, folder, skills, served }: Parts): Tool[] {
  const { tools: wanted, web_fetch } = request.agent.entry
  const writes = request.spec.access === 'write'
  const all = [
    ...[readTool(folder), grepTool(folder), globTool(folder)],
    ...(writes ? [writeTool(folder), editTool(folder), shellTool(sandbox, request)] : []),
    ...(writes && (web_fetch ?? wanted?.some((name) => name.toLowerCase() === 'web_fetch')) ? [webFetchTool()] : []),
    ...[planTool(), questionTool()],
    ...(skills.length > 0 ? [skillTool(skills)] : []),
    ...served,
  ]
  const isWanted = picomatch(wanted ?? ['*'], { nocase: true })
  return all.filter(
    (tool) => all.find(({ name }) => name === tool.name) === tool && (tool.always || isWanted(tool.name)),
  )
}
