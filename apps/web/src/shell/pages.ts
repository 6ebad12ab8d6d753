import {
  Bell,
  BookOpen,
  Bot,
  Brain,
  CalendarClock,
  ChartColumn,
  Inbox,
  type LucideIcon,
  Puzzle,
  Settings,
  UserRound,
  Users,
  Webhook,
} from 'lucide-react'
import { type ComponentType, lazy } from 'react'
import { ChatPage } from '../chat/chat-page.tsx'
import type { Right } from '../kit/rights.ts'
import type { PageProps } from '../layout/page.tsx'
import { HomePage } from '../projects/home-page.tsx'

interface PageEntry {
  path: string
  page: ComponentType<PageProps>
  needs?: Right
  /** Puts the page in the sidebar and the palette; with `inTeam`, only once there is more than one user. */
  link?: { title: string; icon: LucideIcon; inTeam?: boolean }
}

/** Every page. Any of them can be shown in either pane. */
export const PAGES: PageEntry[] = [
  { path: '/', page: HomePage },
  { path: '/chats/:id', page: ChatPage },
  { path: '/chats/:id/changes/:taskId?', page: lazy(() => import('../review/review-page.tsx')) },
  {
    path: '/chats/:id/terminals/:terminalId?',
    needs: 'write',
    page: lazy(() => import('../terminals/terminals-page.tsx')),
  },
  { path: '/chats/:id/files', page: lazy(() => import('../files/files-page.tsx')) },
  { path: '/chats/:id/dev', page: lazy(() => import('../terminals/dev-page.tsx')) },
  { path: '/chats/:id/artifacts', page: lazy(() => import('../artifacts/kept-page.tsx')) },
  { path: '/artifacts/:id', page: lazy(() => import('../artifacts/artifact.tsx')) },
  { path: '/runs/:id', page: lazy(() => import('../flows/run-page.tsx')) },
  { path: '/contests/:id', page: lazy(() => import('../delegation/contest-page.tsx')) },
  { path: '/projects/:id', page: lazy(() => import('../projects/project-page.tsx')) },
  { path: '/projects/:id/landings', page: lazy(() => import('../landings/landings-page.tsx')) },
  { path: '/projects/:id/settings', page: lazy(() => import('../projects/project-settings.tsx')) },
  { path: '/inbox', page: lazy(() => import('../inbox/inbox-page.tsx')), link: { title: 'Inbox', icon: Inbox } },
  { path: '/memory', page: lazy(() => import('../memory/memory-page.tsx')), link: { title: 'Memory', icon: Brain } },
  {
    path: '/schedules',
    page: lazy(() => import('../schedules/schedules-page.tsx')),
    link: { title: 'Schedules', icon: CalendarClock },
  },
  {
    path: '/notifications',
    page: lazy(() => import('../notifications/notifications-page.tsx')),
    link: { title: 'Notifications', icon: Bell },
  },
  { path: '/usage', page: lazy(() => import('../usage/usage-page.tsx')), link: { title: 'Usage', icon: ChartColumn } },
  { path: '/agents', page: lazy(() => import('../agents/agents-page.tsx')), link: { title: 'Agents', icon: Bot } },
  {
    path: '/hooks',
    needs: 'admin',
    page: lazy(() => import('../hooks/hooks-page.tsx')),
    link: { title: 'Hooks', icon: Webhook },
  },
  {
    path: '/extensions',
    needs: 'admin',
    page: lazy(() => import('../installs/extensions-page.tsx')),
    link: { title: 'Extensions', icon: Puzzle },
  },
  {
    path: '/skills',
    needs: 'admin',
    page: lazy(() => import('../installs/skills-page.tsx')),
    link: { title: 'Skills', icon: BookOpen },
  },
  {
    path: '/people',
    needs: 'admin',
    page: lazy(() => import('../team/people-page.tsx')),
    link: { title: 'People', icon: Users, inTeam: true },
  },
  { path: '/audit', needs: 'admin', page: lazy(() => import('../team/audit-page.tsx')) },
  {
    path: '/account',
    page: lazy(() => import('../team/account-page.tsx')),
    link: { title: 'Account', icon: UserRound, inTeam: true },
  },
  { path: '/settings', page: lazy(() => import('./settings-page.tsx')), link: { title: 'Settings', icon: Settings } },
]
