export { checkFields, findFrontMatter, splitFrontMatter } from './front-matter.ts'
export { parseYaml } from './yaml.ts'
