import { existsSync } from 'node:fs'
import fs from 'node:fs/promises'
import path from 'node:path'

/** 1.31 sends telemetry from Linux too, and has no binary for Intel Macs. */
const PACKAGES = { 'onnxruntime-node': '1.23.2', '@huggingface/tokenizers': '0.2.0' }
const BINARIES = 'node_modules/onnxruntime-node/bin/napi-v6'

export function runtimeFolder(root: string): string {
  return path.join(root, `runtime-${Object.values(PACKAGES).join('-')}`)
}

export function hasRuntime(root: string): boolean {
  return existsSync(path.join(runtimeFolder(root), BINARIES, process.platform, process.arch))
}

/** With the user's own npm and its settings. It runs no package's script: ONNX Runtime's would fetch CUDA from NuGet. */
export async function installRuntime(root: string, signal: AbortSignal): Promise<void> {
  if (hasRuntime(root)) return
  const partial = path.join(root, 'runtime.partial')
  const remove = (folder: string): Promise<void> => fs.rm(folder, { recursive: true, force: true })
  await remove(partial)
  await fs.mkdir(partial, { recursive: true })
  try {
    await fs.writeFile(path.join(partial, 'package.json'), JSON.stringify({ private: true, dependencies: PACKAGES }))
    await runNpm(partial, signal)
    for (const folder of await otherPlatforms(path.join(partial, BINARIES))) await remove(folder)
    await remove(runtimeFolder(root))
    await fs.rename(partial, runtimeFolder(root))
  } finally {
    await remove(partial)
  }
}

async function runNpm(cwd: string, cancelSignal: AbortSignal): Promise<void> {
  // A service's PATH may lack the folder where Node and its npm are.
  const PATH = [process.env.PATH, path.dirname(process.execPath)].filter(Boolean).join(path.delimiter)
  const flags = [
    '--ignore-scripts',
    '--no-audit',
    '--no-fund',
    '--no-global',
    '--no-update-notifier',
    '--loglevel=error',
  ]
  const { execa } = await import('execa')
  const { failed, code, stderr } = await execa('npm', ['install', ...flags], {
    cwd,
    env: { PATH },
    stdin: 'ignore',
    cancelSignal,
    reject: false,
  })
  if (code === 'ENOENT')
    throw new Error("The runtime comes through npm, which is not on the daemon's PATH. Install it.")
  if (failed) throw new Error(`npm could not install the runtime. Mend this, and try again:\n${stderr.slice(0, 1000)}`)
}

/** They are most of the package. */
async function otherPlatforms(binaries: string): Promise<string[]> {
  const { platform, arch } = process
  if (!existsSync(path.join(binaries, platform, arch))) {
    throw new Error(`ONNX Runtime has no build for ${platform} on ${arch}. Set memory.embeddings.base_url instead.`)
  }
  const allBut = async (folder: string, kept: string): Promise<string[]> =>
    (await fs.readdir(folder)).filter((name) => name !== kept).map((name) => path.join(folder, name))
  return [...(await allBut(binaries, platform)), ...(await allBut(path.join(binaries, platform), arch))]
}
