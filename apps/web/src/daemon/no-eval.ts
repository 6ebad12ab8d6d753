import { config } from 'zod'

// The content security policy forbids eval, which zod tries as soon as a schema is made. Import this before any.
config({ jitless: true })
