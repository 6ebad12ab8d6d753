// Loaded into the daemon with --import. While the file $DIE_AT holds "OPERATIONS PATTERN COUNT", the daemon gets a
// SIGKILL just before that many-th such operation on a matching path. OPERATIONS is one name, or several joined by
// `|`. With an error code after COUNT, that one operation fails instead; with `save:FILE:LINE`, the line is first added
// to that file, as by an editor.
import fs from 'node:fs'
import { syncBuiltinESMExports } from 'node:module'

let matches = 0
let counted = ''

/** True if the daemon is to die here. */
function meets(operation, args) {
  const order = fs.readFileSync(process.env.DIE_AT, 'utf8')
  if (order !== counted) [counted, matches] = [order, 0]
  const [wanted, pattern, count, action] = order.split(' ')
  const named = args.slice(0, 2).some((file) => pattern && new RegExp(pattern).test(String(file)))
  if (!wanted.split('|').includes(operation) || !named || ++matches < Number(count)) return false
  if (!action) return true
  fs.writeFileSync(process.env.DIE_AT, '')
  counted = ''
  const [code, file, line] = action.split(':')
  if (code !== 'save') throw Object.assign(new Error(code), { code })
  fs.appendFileSync(file, `${line}\n`)
  return false
}

const die = () => process.kill(process.pid, 'SIGKILL')

for (const operation of ['copyFile', 'link', 'rename', 'rm', 'unlink']) {
  const [real, realSync] = [fs.promises[operation], fs[`${operation}Sync`]]
  // The operations already under way get to finish, so that the state on disk is a part and not nothing.
  fs.promises[operation] = async (...args) =>
    meets(operation, args) ? new Promise(() => setTimeout(die, 50)) : real(...args)
  fs[`${operation}Sync`] = (...args) => (meets(operation, args) ? die() : realSync(...args))
}
syncBuiltinESMExports()
