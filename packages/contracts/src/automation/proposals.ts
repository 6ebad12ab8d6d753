import { z } from 'zod'
import { defineRoutes, Id, PageQuery, pageOf, Timestamp } from '../route.ts'

export const ProposalStatus = z.enum(['pending', 'approved', 'declined'])

/** Something that an agent has asked for and only an admin can grant. It never changes once it is made. */
export const Proposal = z.object({
  id: Id,
  project_id: Id,
  chat_id: Id.nullable(),
  /** Such as `hook`. */
  kind: z.string(),
  agent: z.string(),
  title: z.string(),
  /** In the agent's words. */
  reason: z.string(),
  /** Exactly what an approval would do, in Tenuto's words. */
  preview: z.string(),
  status: ProposalStatus,
  answered_by: z.string().nullable(),
  created_at: Timestamp,
})
export type Proposal = z.infer<typeof Proposal>

export const proposalRoutes = defineRoutes({
  listProposals: {
    method: 'GET',
    path: '/api/proposals',
    needs: 'read project',
    summary: 'List what agents have proposed, the latest first',
    input: PageQuery.extend({ project_id: Id.optional(), status: ProposalStatus.optional() }),
    output: pageOf(Proposal),
  },
  answerProposal: {
    method: 'POST',
    path: '/api/proposals/:id/answer',
    needs: 'admin',
    summary: 'Approve a proposal, which carries it out, or decline it',
    input: z.object({ approve: z.boolean() }),
    output: Proposal,
  },
})
