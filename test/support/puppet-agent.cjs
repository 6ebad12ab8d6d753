// The process behind a puppet. It passes its stdio to the test that steers it, and does what only a process can.
// It is CommonJS, which starts a quarter sooner.
const { spawn } = require('node:child_process')
const net = require('node:net')
const { createInterface } = require('node:readline')

const [port, name] = process.argv.slice(2)
const link = net.connect({ host: '127.0.0.1', port: Number(port), noDelay: true })
const tell = (message) => link.write(`${JSON.stringify(message)}\n`)
let stubborn = false
const leave = () => stubborn || process.exit(0)

const orders = {
  stdout: ({ text }) => process.stdout.write(text),
  stderr: ({ text }) => process.stderr.write(text),
  exit: ({ text, code }) => process.stdout.write('', () => process.stderr.write(text, () => process.exit(code))),
  stubborn() {
    stubborn = true
  },
  sh({ id, command, cwd }) {
    const shell = spawn('/bin/sh', ['-c', command], { cwd, stdio: ['ignore', 'pipe', 'pipe'] })
    let output = ''
    for (const stream of [shell.stdout, shell.stderr]) {
      stream.setEncoding('utf8').on('data', (text) => {
        output += text
      })
    }
    shell.on('error', (error) => tell({ type: 'done', id, result: { code: 127, output: error.message } }))
    shell.on('close', (code) => tell({ type: 'done', id, result: { code, output } }))
  },
}

tell({ type: 'hello', name, env: process.env, args: process.argv.slice(4) })
process.on('SIGTERM', leave)
// A stubborn puppet outlives the daemon, and so its own stdout.
process.stdout.on('error', leave)
createInterface({ input: process.stdin })
  .on('line', (line) => tell({ type: 'stdin', line }))
  .on('close', leave)
createInterface({ input: link })
  .on('line', (line) => {
    const order = JSON.parse(line)
    orders[order.type](order)
  })
  .on('error', () => process.exit(0))
  .on('close', () => process.exit(0))
