import type { Skill } from '@tenuto/contracts'
import { Bot, Plus, Power, RefreshCw, Search, Share2, Trash2 } from 'lucide-react'
import type { ReactNode } from 'react'
import { ALL, api, useApi } from '../daemon/api.ts'
import { Button } from '../kit/button.tsx'
import { askText, confirm, Form } from '../kit/form.tsx'
import { Menu } from '../kit/menu.tsx'
import { LoadedRows, Section } from '../kit/section.tsx'
import { Badge } from '../kit/states.tsx'
import { Page } from '../layout/page.tsx'
import { usePaneQuery } from '../layout/panes.tsx'
import { InstalledRow } from './parts.tsx'
import { editSkill, installFrom, skillsChanged, updateSkill } from './skill-dialogs.tsx'

export default function SkillsPage(): ReactNode {
  const skills = useApi('listSkills', ALL)
  const [{ search = '' }, setQuery] = usePaneQuery()
  const add = (
    <Button icon={Plus} onClick={askForSource}>
      Install from git
    </Button>
  )
  return (
    <Page title="Skills" actions={add}>
      <Section title="Yours">
        <LoadedRows query={skills} empty="No skills. One tells an agent how to do a kind of work.">
          {(skill) => <SkillRow key={`${skill.origin}/${skill.source}/${skill.name}`} skill={skill} />}
        </LoadedRows>
      </Section>
      <Section title="The public directory">
        <Form className="flex gap-2" onSubmit={(data) => setQuery({ search: String(data.get('search')).trim() })}>
          <input
            key={search}
            type="search"
            name="search"
            aria-label="Words to search for"
            placeholder="Such as: release notes"
            className="field min-w-0 flex-1"
            defaultValue={search}
            minLength={2}
          />
          <Button type="submit" icon={Search}>
            Search
          </Button>
        </Form>
        {search && <Found query={search} />}
      </Section>
    </Page>
  )
}

function askForSource(): void {
  askText({
    title: 'Install skills',
    action: 'Show them',
    label: 'Source',
    hint: "A git URL, owner/repo, or a folder's whole path where the daemon runs.",
    onSubmit: (source) => installFrom(source),
  })
}

function Found({ query }: { query: string }): ReactNode {
  return (
    <LoadedRows query={useApi('searchSkills', { query })} empty="No skill has those words.">
      {({ id, installs }) => (
        <li key={id} className="flex items-center gap-3 py-2 pr-2 pl-3.5">
          <span className="min-w-0 flex-1 font-medium wrap-anywhere">{id}</span>
          <span className="text-soft text-xs">{installs.toLocaleString()} installs</span>
          <Button aria-label={`Show ${id}`} onClick={() => installFrom(id)}>
            Show
          </Button>
        </li>
      )}
    </LoadedRows>
  )
}

function SkillRow({ skill }: { skill: Skill }): ReactNode {
  const { name, enabled, origin, agents, project_id, hooks } = skill
  const project = useApi('listProjects', ALL).data?.items.find(({ id }) => id === project_id)
  const remove = async (): Promise<void> => {
    const question = {
      title: `Remove ${name}?`,
      text: 'Agents lose it at their next turn.',
      action: 'Remove',
      danger: true,
    }
    if (await confirm(question)) await api.removeSkill({ name }).then(skillsChanged)
  }
  const actions = [
    { title: 'Agents and hooks', icon: Bot, run: () => editSkill(skill) },
    {
      title: 'Share with every project',
      icon: Share2,
      hidden: !project_id,
      run: () => api.changeSkill({ name, project_id: null }).then(skillsChanged),
    },
    { title: 'Update', icon: RefreshCw, run: () => updateSkill(name) },
    {
      icon: Power,
      title: enabled ? 'Disable' : 'Enable',
      run: () => api.changeSkill({ name, enabled: !enabled }).then(skillsChanged),
    },
    { title: 'Remove', icon: Trash2, danger: true, run: remove },
  ]
  const badges = (
    <>
      {origin !== 'installed' && <Badge>{origin}</Badge>}
      {project && <Badge tone="accent">only in {project.name}</Badge>}
      {agents && <Badge tone="accent">for {agents.join(', ')}</Badge>}
    </>
  )
  const menu = origin === 'installed' && <Menu label={`Actions for ${name}`} actions={actions} />
  return (
    <InstalledRow item={skill} badges={badges} actions={menu}>
      {hooks.map((hook) => (
        <p key={hook.name} className="text-soft text-xs wrap-anywhere">
          Its hook {hook.name} is {hook.allowed ? 'allowed' : 'not allowed'}.
        </p>
      ))}
    </InstalledRow>
  )
}
