/** A refusal of a tool's definition. It can quote any word of a schema, so it is told apart first. */
export const ABOUT_SCHEMA = /schema|function_?declarations|tools(\.|\[)\d|function\.parameters|grammar/i

/** Providers give these refusals no codes, so their words are all there is to go by. The first that is new applies. */
const SIGNS = {
  needs_signatures: /missing.{0,20}thought_?signature/i,
  needs_reasoning: /reasoning_content.{0,60}(missing|must be passed|required)|missing.{0,20}reasoning_content/i,
  no_echo:
    /^(?!.*(missing|must be passed|required)).*(reasoning_content|thinking_blocks|extra_content|provider_specific|messages\W.{0,80}reasoning)/is,
  no_summary: /reasoning[. ]summar|thinking\.(\w+\.)?display|include_?thoughts/i,
  no_binding: /block_binding|thinking-binding/i,
  no_adaptive: /adaptive/i,
  no_thinking:
    /effort|thinking[._ ]?(config|level|budget|type|is not)|support (thinking|reasoning)|encrypted content is not supp/i,
  completion_tokens: /max_completion_tokens.{0,20}instead/i,
  no_usage: /stream_options|include_usage/i,
}

/** Something that a model's server wants or refuses, and that the model's name does not tell. */
export type Quirk = keyof typeof SIGNS

/** Adds what a refusal shows. False if it shows nothing new. */
export function learnQuirk(quirks: Set<Quirk>, words: string): boolean {
  if (ABOUT_SCHEMA.test(words)) return false
  const shown = (Object.keys(SIGNS) as Quirk[]).find((quirk) => !quirks.has(quirk) && SIGNS[quirk].test(words))
  if (shown) quirks.add(shown)
  return shown !== undefined
}
