type LogMethod = (fields: object, message: string) => void

/** The part of pino that the packages use. An error goes in the field `err`. */
export interface Logger {
  debug: LogMethod
  info: LogMethod
  warn: LogMethod
  error: LogMethod
}
