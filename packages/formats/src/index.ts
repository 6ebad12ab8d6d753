export { checkFields, findFrontMatter, splitFrontMatter } from './front-matter.ts'
export * from './markdown.ts'
export * from './text.ts'
export { parseYaml } from './yaml.ts'
