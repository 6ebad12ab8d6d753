import type { Command } from 'commander'
import type { Lazy } from '../action.ts'

/** The commands that keep an installation running. Written like `daemon/commands.ts`. */
export function addOperationCommands(_program: Command, _lazy: Lazy): void {}
