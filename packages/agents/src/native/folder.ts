import { randomBytes } from 'node:crypto'
import { constants, type Dirent, existsSync } from 'node:fs'
import fs from 'node:fs/promises'
import path from 'node:path'
import { lossyText } from '@tenuto/formats'
import { isWithin } from '@tenuto/sandbox'

export const LARGEST_FILE = 32 * 2 ** 20

/** A folder that file tools cannot leave. Its errors are written for the model. */
export class Folder {
  /** With its symlinks followed. */
  readonly root: string

  private constructor(
    root: string,
    private readonly secret: string | null,
    /** Where relative paths begin. */
    readonly start: string = root,
  ) {
    this.root = root
  }

  /** Tenuto's home stays out of reach even if it lies inside the folder. */
  static async open(folder: string, home: string): Promise<Folder> {
    const [root, realHome] = await Promise.all([fs.realpath(folder), fs.realpath(home)])
    return new Folder(root, isWithin(root, realHome) ? realHome : null)
  }

  /** The same folder, with relative paths taken from one inside it. */
  from(inside = ''): Folder {
    return new Folder(this.root, this.secret, path.join(this.root, inside))
  }

  holds(real: string): boolean {
    return isWithin(this.root, real) && !(this.secret && isWithin(this.secret, real))
  }

  /** Where `given` really leads, whether or not it exists yet. */
  async locate(given: string): Promise<string> {
    const real = await realLocation(path.resolve(this.start, given))
    if (real && this.holds(real)) return real
    throw new Error(`${given} leads outside the working folder, or through a broken link. Use a path inside it.`)
  }

  /** Git runs what its folder's config and hooks name, so an edit there would be a command. */
  async locateWritable(given: string): Promise<string> {
    const real = await this.locate(given)
    if (!this.relative(real).toLowerCase().split(path.sep).includes('.git')) return real
    throw new Error(`${given} is inside a .git folder. Use git through the shell instead.`)
  }

  relative(real: string): string {
    return path.relative(this.start, real) || '.'
  }

  /** Null if there is no such file. It neither follows a link that appeared since `locate`, nor waits on a pipe. */
  async read(real: string, largest: number = LARGEST_FILE): Promise<Buffer | null> {
    const file = await fs.open(real, constants.O_RDONLY | constants.O_NOFOLLOW | constants.O_NONBLOCK).catch(ifMissing)
    if (!file) return null
    try {
      await this.#pathOf(file, real)
      const stats = await file.stat()
      if (stats.isDirectory()) throw new Error(`${this.relative(real)} is a folder. List it with glob.`)
      if (!stats.isFile()) throw new Error(`${this.relative(real)} is not a regular file.`)
      if (stats.size > largest)
        throw new Error(`${this.relative(real)} is too large: at most ${largest / 2 ** 20} MiB can be read.`)
      return await file.readFile()
    } finally {
      await file.close()
    }
  }

  /** Null if the file is missing, binary or out of reach. */
  async readIfText(given: string): Promise<string | null> {
    // Each turn asks for several files that most repos lack, and locating a missing one takes four calls.
    if (!existsSync(path.resolve(this.start, given))) return null
    const bytes = await this.locate(given)
      .then((real) => this.read(real))
      .catch(() => null)
    return bytes && lossyText(bytes)
  }

  /** A reader sees the old file or the new one, never a part. The file keeps its mode. */
  async write(real: string, content: Uint8Array): Promise<void> {
    const mode = (await fs.lstat(real).catch(ifMissing))?.mode
    await fs.mkdir(path.dirname(real), { recursive: true })
    await this.#inFolder(path.dirname(real), (folder) => replace(path.join(folder, path.basename(real)), content, mode))
  }

  list(real: string): Promise<Dirent[]> {
    return this.#inFolder(real, (folder) => fs.readdir(folder, { withFileTypes: true }))
  }

  async #inFolder<Result>(real: string, work: (folder: string) => Promise<Result>): Promise<Result> {
    const folder = await fs.open(real, constants.O_RDONLY | constants.O_DIRECTORY)
    try {
      return await work(await this.#pathOf(folder, real))
    } finally {
      await folder.close()
    }
  }

  /**
   * A path that leads to what was opened, whatever is renamed meanwhile. It throws if that lies outside, as when a
   * command has swapped a folder for a link since `locate`. Only Linux can tell.
   */
  async #pathOf(opened: fs.FileHandle, real: string): Promise<string> {
    if (process.platform !== 'linux') return real
    const link = `/proc/self/fd/${opened.fd}`
    if (this.holds(await fs.readlink(link))) return link
    throw new Error(`${this.relative(real)} leads outside the working folder. Use a path inside it.`)
  }
}

async function replace(file: string, content: Uint8Array, mode: number | undefined): Promise<void> {
  const temporary = path.join(path.dirname(file), `.tenuto-${randomBytes(6).toString('hex')}`)
  const opened = await fs.open(temporary, 'wx')
  try {
    await opened.writeFile(content)
    if (mode !== undefined) await opened.chmod(mode & 0o777)
    await opened.sync()
    await fs.rename(temporary, file)
  } catch (error) {
    await fs.rm(temporary, { force: true })
    throw error
  } finally {
    await opened.close()
  }
}

/** Null for a path through a link that leads nowhere, since writing to it would make the link's target. */
async function realLocation(file: string): Promise<string | null> {
  if (await fs.lstat(file).catch(ifMissing)) return fs.realpath(file).catch(ifMissing)
  const parent = await realLocation(path.dirname(file))
  return parent && path.join(parent, path.basename(file))
}

function ifMissing(error: NodeJS.ErrnoException): null {
  if (error.code === 'ENOENT' || error.code === 'ENOTDIR') return null
  throw error
}
