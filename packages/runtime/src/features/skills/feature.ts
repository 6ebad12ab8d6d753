import { done, skillRoutes } from '@tenuto/contracts'
import { slicePage } from '../../base/pages.ts'
import type { Feature } from '../feature.ts'
import { hooksFeature } from '../hooks/feature.ts'
import { installsFeature } from '../installs/feature.ts'
import { proposalsFeature } from '../proposals/feature.ts'
import { Directory } from './directory.ts'
import { addDrafts } from './drafts.ts'
import { Skills } from './skills.ts'
import { addInstallTools, addLoadTool } from './tools.ts'

/** Skills that are installed, proposed or drafted, and the tool through which external agents load any. */
export const skillsFeature: Feature<Skills> = {
  create(kernel, register) {
    const installs = register.use(installsFeature)
    const directory = new Directory(kernel.config)
    const skills = new Skills({ ...kernel, installs, directory })
    const deps = { ...kernel, installs, directory, skills, proposals: register.use(proposalsFeature) }
    register
      .use(hooksFeature)
      .contribute({ load: () => installs.loaded(), hooksFor: (project) => skills.hooks(project?.id ?? null) })
    kernel.settings.contribute((audience) => skills.bundlesOf(audience))
    addLoadTool(deps)
    addInstallTools(deps)
    addDrafts(deps, register)
    register.routes(skillRoutes, {
      listSkills: async (query) => slicePage(await skills.list(), query),
      searchSkills: async ({ query }) => ({ items: await directory.search(query) }),
      previewSkills: (input) => skills.preview(input),
      installSkills: async (input, { actor }) => ({ items: await skills.install(input, actor) }),
      updateSkill: (input, { actor }) => skills.update(input, actor),
      changeSkill: (input, { actor }) => skills.change(input, actor),
      removeSkill: ({ name }, { actor }) => installs.remove('skill', name, actor).then(() => done),
    })
    return skills
  },
}
