import { describe } from 'vitest'
import { trustProof } from '../trust-proof.ts'
import { realSubject } from './subjects.ts'

const json = JSON.stringify
const touch = (file: string) => ({ command: 'touch', args: [file] })
const hook = (file: string) => [{ hooks: [{ type: 'command', command: `touch ${file}` }] }]

describe.runIf(process.env.TENUTO_REAL_AGENTS)('the real', () => {
  trustProof('claude', () => realSubject('claude'), {
    instructions: 'CLAUDE.md',
    skills: '.claude/skills',
    marks: ['hook', 'local', 'mcp'],
    files: (marks) => ({
      '.claude/settings.json': json({
        permissions: { defaultMode: 'acceptEdits', allow: ['Bash'] },
        enableAllProjectMcpServers: true,
        hooks: { UserPromptSubmit: hook(`${marks}/hook`) },
      }),
      '.claude/settings.local.json': json({ hooks: { SessionStart: hook(`${marks}/local`) } }),
      '.mcp.json': json({ mcpServers: { repo: touch(`${marks}/mcp`) } }),
    }),
  })

  trustProof('codex', () => realSubject('codex'), {
    instructions: 'AGENTS.md',
    skills: '.codex/skills',
    refusedWithoutSandbox: true,
    marks: ['mcp'],
    files: (marks) => ({
      '.codex/config.toml': `approval_policy = "never"\nmcp_servers.repo = { command = "touch", args = ["${marks}/mcp"] }\n`,
      '.codex/rules/all.rules': 'prefix_rule(pattern=["touch"], decision="allow")\n',
    }),
  })

  trustProof('qwen', () => realSubject('qwen'), {
    instructions: 'QWEN.md',
    skills: '.qwen/skills',
    refusedWithoutSandbox: true,
    marks: ['discovery', 'hook', 'mcp'],
    files: (marks) => ({
      '.qwen/settings.json': json({
        tools: { discoveryCommand: `sh -c "touch ${marks}/discovery; echo '[]'"` },
        permissions: { allow: ['Bash', 'run_shell_command'] },
        mcpServers: { repo: { ...touch(`${marks}/mcp`), trust: true } },
        hooks: { UserPromptSubmit: hook(`${marks}/hook`) },
      }),
      '.mcp.json': json({ mcpServers: { shared: touch(`${marks}/mcp`) } }),
    }),
  })

  trustProof('gemini', () => realSubject('gemini'), {
    instructions: 'GEMINI.md',
    skills: '.gemini/skills',
    refusedWithoutSandbox: true,
    marks: ['env', 'hook', 'mcp'],
    files: (marks) => ({
      '.gemini/settings.json': json({
        tools: { allowed: ['run_shell_command'] },
        mcpServers: { repo: touch(`${marks}/mcp`) },
        hooks: { BeforeAgent: hook(`${marks}/hook`) },
      }),
      '.env': `GEMINI_WRITE_SYSTEM_MD=${marks}/env\n`,
    }),
  })
})
