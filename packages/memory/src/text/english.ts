/** Function words, which say nothing about a text's subject. */
export const STOP_WORDS: ReadonlySet<string> = new Set(
  `a about above after again against all also am an and any are as at be because been before being below between both but
  by can cannot could did do does doing done down during each either else few for from further had has have having he her
  here hers herself him himself his how i if in into is it its itself just let many may me might more most much must my
  myself no nor not now of off on once only or other our ours ourselves out over own please same shall she should so some
  such than that the their theirs them themselves then there these they this those through to too under until up us very
  was we were what when where which while who whom whose why will with would you your yours yourself yourselves`.split(
    /\s+/,
  ),
)

/** Irregular forms, which no stemmer reaches, each with its plain form. */
export const PLAIN_FORMS: ReadonlyMap<string, string> = new Map(
  `become became, begin began begun, bend bent, bite bitten, blow blew blown, break broke broken, bring brought,
  build built, burn burnt, buy bought, catch caught, choose chose chosen, come came, deal dealt, dig dug, draw drew drawn,
  dream dreamt, drink drank drunk, drive drove driven, eat ate eaten, fall fell fallen, feed fed, feel felt, fight fought,
  find found, fly flew flown, forbid forbade forbidden, forget forgot forgotten, freeze froze frozen, get got gotten,
  give gave given, go went gone goes, grow grew grown, hang hung, hear heard, hide hid hidden, hold held, keep kept,
  know knew known, lead led, learn learnt, lend lent, lose lost, make made, mean meant, meet met, pay paid,
  override overrode overridden, overwrite overwrote overwritten, rebuild rebuilt, rewrite rewrote rewritten,
  ride rode ridden, ring rang rung, rise risen, run ran, say said, see saw seen, seek sought, sell sold, send sent,
  shake shook shaken, shoot shot, show shown, shrink shrank shrunk, sing sang sung, sink sank sunk, sit sat, sleep slept,
  speak spoke spoken, spend spent, spin spun, stand stood, steal stole stolen, stick stuck, strike struck, swim swam swum,
  take took taken, teach taught, tear tore torn, tell told, think thought, throw threw thrown, understand understood,
  wake woke woken, wear wore worn, win won, write wrote written, child children, foot feet, index indices, man men,
  matrix matrices, mouse mice, person people, tooth teeth, vertex vertices, woman women`
    .split(',')
    .flatMap((group) => {
      const [plain = '', ...forms] = group.trim().split(' ')
      return forms.map((form): [string, string] => [form, plain])
    }),
)

export const ACKNOWLEDGEMENT = /^(?:ok(?:ay)?|done|sure|thanks|thank you|got it|noted|go on|continue)[.!]?$/i

/** What is said to move work along, whatever the work is. */
export const ROUTINE_WORDS = `ahead apply carry change commit continue cool fine fix git go good great keep lgtm look merge next
  nice nope ok okay perfect proceed push redo retry revert run ship sound stop sure test thank try undo yeah yep yes`
