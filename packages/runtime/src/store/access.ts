import { HOUR_MS, type Logger, type Need, type Route, roleAllows, type Subject, TenutoError } from '@tenuto/contracts'
import type { Sql } from '@tenuto/db'
import { storable } from '../base/storable.ts'
import {
  digestOf,
  firstRoster,
  type InvitationRow,
  newSecret,
  type Roster,
  readRoster,
  type TokenRow,
} from './access/roster.ts'
import { idsIn, type Locator, type Place, storedSubjects } from './access/subjects.ts'
import { type Actor, stranger } from './actor.ts'

declare module './events.ts' {
  /** These belong to no project, so their `project_id` is empty. */
  interface EventData {
    'user.removed': { id: string }
  }
}

type Terms = Pick<Route, 'adminFields' | 'startersOnly'>

const MOST_CHATS_KEPT = 10_000
const RETRY_MS = 1000

/**
 * The one place that decides who may do what. Users, tokens and memberships are kept in memory, so that an admin's
 * request costs no query, and nor does anybody's in a chat that has been asked for before. Only the front has it.
 */
export class Access {
  #roster = firstRoster()
  #reading: Promise<unknown> = Promise.resolve()
  #expiry: NodeJS.Timeout | undefined
  #retry: NodeJS.Timeout | undefined
  #isStopped = false
  readonly #limited = new Map<string, Actor>()
  readonly #locators: Partial<Record<Subject, Locator>>
  /** A chat never changes projects. */
  readonly #chats = new Map<string, Place[]>()
  readonly #listeners = new Set<() => void>()

  constructor(
    private readonly sql: Sql,
    private readonly logger: Logger,
    /** Awaited before memberships that have been read come into force. */
    private readonly prepare: () => Promise<void>,
  ) {
    this.#locators = storedSubjects(sql)
  }

  get roster(): Roster {
    return this.#roster
  }

  get hasTeam(): boolean {
    return this.#roster.users.size > 1
  }

  /** Whoever changes users, tokens or memberships calls this before they answer. */
  reload(): Promise<void> {
    const reading = this.#reading.then(async () => {
      const roster = await readRoster(this.sql)
      await this.prepare()
      this.#roster = roster
      this.review()
    })
    // The change may have committed all the same, and must not wait for the next one to come into force.
    this.#reading = reading.catch(() => {
      clearTimeout(this.#retry)
      if (!this.#isStopped) this.#retry = setTimeout(() => this.reload().catch(() => {}), RETRY_MS).unref()
    })
    return reading
  }

  stop(): void {
    this.#isStopped = true
    clearTimeout(this.#retry)
    clearTimeout(this.#expiry)
  }

  /** Called whenever somebody may have lost a right, until the function that this returns is called. */
  onChange(listener: () => void): () => void {
    this.#listeners.add(listener)
    return () => this.#listeners.delete(listener)
  }

  /** Null once the user has been removed. */
  actorOf(userId: string): Actor | null {
    const user = this.#roster.users.get(userId)
    return user ? { id: user.id, name: user.name, role: user.role, origin: 'person', hook_depth: 0 } : null
  }

  /** With the name and the role that they have now. Null once they have been removed, or their token has ended. */
  current(actor: Actor): Actor | null {
    const user = this.#roster.users.get(actor.id)
    if (!user || (actor.token_id && !isLive(this.#roster.tokensById.get(actor.token_id)))) return null
    return { ...actor, name: user.name, role: user.role }
  }

  /** For work that is done on their behalf, now or later: null unless they may still write in the project. It gains no rights. */
  atWork(actor: Actor, projectId: string): Actor | null {
    const now = this.current(actor)
    if (!now || now.role === 'viewer' || !this.sees(now, projectId)) return null
    return actor.role === 'member' ? { ...now, role: 'member' } : now
  }

  /**
   * Whom work runs as that `by` sets going again. A member makes it their own. An admin leaves it with whoever wrote
   * it, so that a member's words gain no rights, unless that user can no longer run it.
   */
  takeOver(author: Actor, by: Actor, projectId: string): Actor {
    const keeps = by.role === 'admin' && by.id !== author.id
    const { origin, hook_depth } = author
    return (keeps ? this.atWork(author, projectId) : null) ?? { ...by, origin, hook_depth }
  }

  /** One lasts only while whoever made it is an admin. */
  openInvitations(): InvitationRow[] {
    return this.#roster.invitations.filter((each) => isLive(each) && this.current(each.actor)?.role === 'admin')
  }

  /** Whoever has an invitation's code. Their id is the invitation's, so they have no right but to accept it. */
  invitee(code: string): Actor | null {
    const digest = digestOf(code)
    const invitation = this.openInvitations().find((each) => each.digest === digest)
    return invitation ? stranger(invitation.id) : null
  }

  /** For a user's token or a limited one. The home's own is the server's to know. */
  authenticate(secret: string): Actor | null {
    const digest = digestOf(secret)
    const token = this.#roster.tokensByDigest.get(digest)
    const user = token && this.actorOf(token.user_id)
    const actor = user ? { ...user, token_id: token.id } : this.#limited.get(digest)
    return actor ? this.current(actor) : null
  }

  /** A token that acts as `actor`, but only for these needs. It is not stored, and so ends with the daemon. */
  issueLimited(actor: Actor, needs: Need[]): { token: string; revoke(): void } {
    const { secret, digest } = newSecret('tnt')
    this.#limited.set(digest, {
      ...actor,
      limited_to: needs.filter((need) => actor.limited_to?.includes(need) ?? true),
    })
    return { token: secret, revoke: () => void (this.#limited.delete(digest) && this.review()) }
  }

  /** Null stands for every project. `isWithin` makes a condition of it. */
  projectsOf(actor: Actor): string[] | null {
    const user = this.current(actor) && this.#roster.users.get(actor.id)
    return user?.role === 'admin' ? null : (user?.project_ids ?? [])
  }

  sees(actor: Actor, projectId: string): boolean {
    return this.projectsOf(actor)?.includes(projectId) ?? true
  }

  /** As `check`, for a project that is known already. */
  allows(actor: Actor, need: Need, projectId?: string): boolean {
    const now = this.current(actor)
    return now !== null && refusalOf(now, need) === null && (projectId === undefined || this.sees(now, projectId))
  }

  /** For a subject that no table of the kernel holds. */
  locate(subject: Subject, locator: Locator): void {
    this.#locators[subject] = locator
  }

  /**
   * Throws unless `actor` has `need` on `input.id`, and sees all else that `input` names. What is outside their
   * projects gives the same `not_found` as what does not exist; what their role rules out gives `forbidden`.
   */
  async check(actor: Actor, need: Need, input: object = {}, terms: Terms = {}): Promise<void> {
    if (need === 'nothing') return
    if (need === 'invitation') {
      if (this.openInvitations().some(({ id }) => id === actor.id)) return
      throw invitationEnded()
    }
    const now = this.current(actor)
    if (!now) throw new TenutoError('unauthorized', 'Your access has ended. Ask an admin for a new token.')
    const isScoped = now.role !== 'admin' && need !== 'admin'
    const places = isScoped ? await this.#findAll(now, need, input) : []
    const refusal = refusalOf(now, need) ?? (isScoped ? refusalByTerms(now, need, { ...terms, input, places }) : null)
    if (refusal) throw new TenutoError('forbidden', refusal)
  }

  /** Adds to the audit log. Give it no secret, and none of a chat's words. It never rejects. */
  async audit(actor: Actor | null, action: string, details: Record<string, unknown> = {}): Promise<void> {
    const { project_id, ...rest } = storable(details)
    try {
      await this.sql`insert into audit_log (user_id, user_name, origin, action, project_id, details)
        values (${actor?.id ?? null}, ${actor?.name ?? null}, ${actor?.origin ?? null}, ${action},
          ${typeof project_id === 'string' ? project_id : null}, ${JSON.stringify(rest)}::text::json)`
    } catch (err) {
      this.logger.error({ err, action, user: actor?.id, details }, 'could not add to the audit log')
    }
  }

  /** Gives the places of the need's own subject. */
  async #findAll(actor: Actor, need: Need, input: { id?: unknown }): Promise<Place[]> {
    const [, subject = 'any'] = need.split(' ') as [string, Subject?]
    const places = subject !== 'any' && typeof input.id === 'string' ? await this.#find(actor, subject, input.id) : []
    for (const named of idsIn(input)) await this.#find(actor, ...named)
    return places
  }

  async #find(actor: Actor, subject: Subject, id: string): Promise<Place[]> {
    const places = await this.#placesOf(subject, id)
    const isTheirs = ({ project_id, user_id }: Place): boolean =>
      (user_id ?? actor.id) === actor.id && (project_id === null || this.sees(actor, project_id))
    if (places.length > 0 && places.every(isTheirs)) return places
    throw new TenutoError('not_found', `There is no ${subject.replace('_', ' ')} "${id}". It may have been deleted.`)
  }

  async #placesOf(subject: Subject, id: string): Promise<Place[]> {
    const kept = subject === 'chat' ? this.#chats.get(id) : undefined
    if (kept) return kept
    const locate = this.#locators[subject]
    if (!locate) throw new Error(`Nothing says which project a ${subject} is in. Give Access.locate a way.`)
    const places = await locate(id)
    if (subject === 'chat' && places.length > 0) {
      if (this.#chats.size >= MOST_CHATS_KEPT) this.#chats.clear()
      this.#chats.set(id, places)
    }
    return places
  }

  /** Has everything that rests on a right look at it again. */
  review(): void {
    clearTimeout(this.#expiry)
    const live = [...this.#roster.tokensById.values()].filter((token) => token.expires_at && isLive(token))
    const wait = live.reduce((least, token) => Math.min(least, Number(token.expires_at) - Date.now()), HOUR_MS)
    if (live.length > 0) this.#expiry = setTimeout(() => this.review(), wait).unref()
    for (const listener of [...this.#listeners]) listener()
  }
}

export function invitationEnded(): TenutoError {
  return new TenutoError(
    'unauthorized',
    'This invitation has been used or withdrawn, or has expired. Ask for a new one.',
  )
}

function isLive(token: Pick<TokenRow, 'expires_at'> | undefined): boolean {
  return token !== undefined && (token.expires_at === null || token.expires_at.getTime() > Date.now())
}

function refusalOf({ role, limited_to }: Actor, need: Need): string | null {
  if (limited_to && !limited_to.includes(need)) return `This token is limited, and was not given "${need}".`
  if (roleAllows(role, need)) return null
  return need === 'admin'
    ? 'Only an admin can do this. Ask one.'
    : 'A viewer can read, but change nothing. Ask an admin to make you a member.'
}

/** Of one who is no admin. */
function refusalByTerms(actor: Actor, need: Need, asked: Terms & { input: object; places: Place[] }): string | null {
  const { input, places, adminFields = [], startersOnly } = asked
  const [field] = Object.entries(input).find(([name, value]) => value && adminFields.includes(name)) ?? []
  if (field) return `Only an admin can give "${field}". Leave it out, or ask one.`
  if (startersOnly && places.some(({ started_by }) => started_by !== actor.id))
    return "This would speak in another user's name. Send a message of your own instead."
  const isShared = places.some((place) => !place.project_id && !place.user_id)
  return isShared && need.startsWith('write ') ? 'Every project shares this, so only an admin can change it.' : null
}
