// Loaded into the daemon with --import. While the file $DIE_AT holds "OPERATION PATTERN COUNT", the daemon gets a
// SIGKILL just before that many-th such operation on a matching path. With an error code after COUNT, that one
// operation fails instead.
import fs from 'node:fs'

let matches = 0

for (const operation of ['copyFile', 'rename', 'rm', 'unlink']) {
  const real = fs.promises[operation]
  fs.promises[operation] = (...args) => {
    const [wanted, pattern, count, code] = fs.readFileSync(process.env.DIE_AT, 'utf8').split(' ')
    const named = wanted === operation && args.slice(0, 2).some((file) => new RegExp(pattern).test(String(file)))
    if (!named || ++matches < Number(count)) return real(...args)
    if (code) {
      fs.writeFileSync(process.env.DIE_AT, '')
      matches = 0
      return Promise.reject(Object.assign(new Error(code), { code }))
    }
    // The operations already under way get to finish, so that the state on disk is a part and not nothing.
    return new Promise(() => setTimeout(() => process.kill(process.pid, 'SIGKILL'), 50))
  }
}
