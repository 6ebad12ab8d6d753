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
import { type ComponentType, createElement } from 'react'
import { ChatPage } from '../chat/chat-page.tsx'
import { lazy } from '../kit/lazy.tsx'
import type { Right } from '../kit/rights.ts'
import { Loading } from '../kit/states.tsx'
import type { PageProps } from '../layout/page.tsx'
import { HomePage } from '../projects/home-page.tsx'

interface PageEntry {
  path: string
  page: ComponentType<PageProps>
  needs?: Right
  /** Puts the page in the sidebar and the palette; with `inTeam`, only once there is more than one user. */
  link?: { title: string; icon: LucideIcon; inTeam?: boolean }
}

function later(load: () => Promise<{ default: ComponentType<PageProps> }>): ComponentType<PageProps> {
  return lazy(load, createElement(Loading))
}

/** Every page. Any of them can be shown in either pane. */
export const PAGES: PageEntry[] = [
  { path: '/', page: HomePage },
  { path: '/chats/:id', page: ChatPage },
  { path: '/chats/:id/changes/:taskId?', page: later(() => import('../review/review-page.tsx')) },
  {
    path: '/chats/:id/terminals/:terminalId?',
    needs: 'write',
    page: later(() => import('../terminals/terminals-page.tsx')),
  },
  { path: '/chats/:id/files', page: later(() => import('../files/files-page.tsx')) },
  { path: '/chats/:id/dev', page: later(() => import('../terminals/dev-page.tsx')) },
  { path: '/chats/:id/artifacts', page: later(() => import('../artifacts/kept-page.tsx')) },
  { path: '/artifacts/:id', page: later(() => import('../artifacts/artifact.tsx')) },
  { path: '/runs/:id', page: later(() => import('../flows/run-page.tsx')) },
  { path: '/contests/:id', page: later(() => import('../delegation/contest-page.tsx')) },
  { path: '/projects/:id', page: later(() => import('../projects/project-page.tsx')) },
  { path: '/projects/:id/landings', page: later(() => import('../landings/landings-page.tsx')) },
  { path: '/projects/:id/settings', page: later(() => import('../projects/project-settings.tsx')) },
  { path: '/inbox', page: later(() => import('../inbox/inbox-page.tsx')), link: { title: 'Inbox', icon: Inbox } },
  { path: '/memory', page: later(() => import('../memory/memory-page.tsx')), link: { title: 'Memory', icon: Brain } },
  {
    path: '/schedules',
    page: later(() => import('../schedules/schedules-page.tsx')),
    link: { title: 'Schedules', icon: CalendarClock },
  },
  {
    path: '/notifications',
    page: later(() => import('../notifications/notifications-page.tsx')),
    link: { title: 'Notifications', icon: Bell },
  },
  { path: '/usage', page: later(() => import('../usage/usage-page.tsx')), link: { title: 'Usage', icon: ChartColumn } },
  { path: '/agents', page: later(() => import('../agents/agents-page.tsx')), link: { title: 'Agents', icon: Bot } },
  {
    path: '/hooks',
    needs: 'admin',
    page: later(() => import('../hooks/hooks-page.tsx')),
    link: { title: 'Hooks', icon: Webhook },
  },
  {
    path: '/extensions',
    needs: 'admin',
    page: later(() => import('../installs/extensions-page.tsx')),
    link: { title: 'Extensions', icon: Puzzle },
  },
  {
    path: '/skills',
    needs: 'admin',
    page: later(() => import('../installs/skills-page.tsx')),
    link: { title: 'Skills', icon: BookOpen },
  },
  {
    path: '/people',
    needs: 'admin',
    page: later(() => import('../team/people-page.tsx')),
    link: { title: 'People', icon: Users, inTeam: true },
  },
  { path: '/audit', needs: 'admin', page: later(() => import('../team/audit-page.tsx')) },
  {
    path: '/account',
    page: later(() => import('../team/account-page.tsx')),
    link: { title: 'Account', icon: UserRound, inTeam: true },
  },
  { path: '/settings', page: later(() => import('./settings-page.tsx')), link: { title: 'Settings', icon: Settings } },
]
