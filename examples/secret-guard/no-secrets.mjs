// Refuses an apply that adds a credential. A line that ends in "not-a-secret" is let through.
import { json } from 'node:stream/consumers'

const KINDS = {
  'a private key': /-----BEGIN [A-Z ]*PRIVATE KEY/,
  'an AWS access key': /\b(AKIA|ASIA)[A-Z0-9]{16}\b/,
  'a GitHub token': /\b(gh[pousr]_[A-Za-z0-9]{36}|github_pat_\w{50})/,
  'a GitLab token': /\bglpat-[\w-]{20}/,
  'a Slack token': /\bxox[abprs]-\d[\w-]{10}/,
  "a model provider's key": /\bsk-(ant|proj|or)-[\w-]{30}/,
}

const { diff } = await json(process.stdin)
const found = new Set()
let [file, previous] = ['', '']
for (const line of diff.split('\n')) {
  if (line.startsWith('+++ ') && previous.startsWith('--- ')) file = line.slice(4).replace(/^b\//, '').trim()
  else if (line.startsWith('+') && !line.trimEnd().endsWith('not-a-secret')) {
    for (const [kind, pattern] of Object.entries(KINDS)) if (pattern.test(line)) found.add(`${kind} in ${file}`)
  }
  previous = line
}

if (found.size > 0) {
  const deny_reason = `These changes add ${[...found].join(', ')}. Ask the agent to use its skill move-a-secret.`
  console.log(JSON.stringify({ deny: true, deny_reason }))
}
