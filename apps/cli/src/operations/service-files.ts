import { DAEMON, WORKER } from '../connection/service-manager.ts'

export interface ServiceDefinition {
  /** The program and its arguments. */
  command: string[]
  path: string
  home: string
  stopSeconds: number
  worker: boolean
  /** Only for a system service. */
  account?: string
}

export function systemdUnit({ command, path, stopSeconds, account, worker }: ServiceDefinition): string {
  return [
    '[Unit]',
    `Description=${worker ? 'Tenuto worker' : 'Tenuto, a runtime for coding agents'}`,
    ...(account === undefined ? [] : ['Wants=network-online.target', 'After=network-online.target postgresql.service']),
    // A worker cannot start while its front or database is away, however long that is, so it must keep trying.
    ...(worker ? ['StartLimitIntervalSec=0'] : ['StartLimitIntervalSec=120', 'StartLimitBurst=10']),
    '',
    '[Service]',
    'Type=exec',
    ...(account === undefined ? [] : [`User=${account}`]),
    `ExecStart=${command.map((word, at) => unitWord(at === 0 ? word : word.replaceAll('$', '$$$$'))).join(' ')}`,
    `Environment=${unitWord(`PATH=${path}`)}`,
    'Restart=on-failure',
    `RestartSec=${worker ? 10 : 2}`,
    '# Only the daemon is told to stop. It lets turns settle, then ends its agents and its database in order.',
    'KillMode=mixed',
    `TimeoutStopSec=${stopSeconds}`,
    '# One agent that runs out of memory must not take the others with it.',
    'OOMPolicy=continue',
    '# Nothing here may hide files, cover parts of /proc or forbid namespaces: apply and bubblewrap need them.',
    'NoNewPrivileges=yes',
    'LockPersonality=yes',
    'RestrictRealtime=yes',
    '',
    '[Install]',
    `WantedBy=${account === undefined ? 'default.target' : 'multi-user.target'}`,
  ].join('\n')
}

export function launchdAgent({ command, path, home, stopSeconds, worker }: ServiceDefinition): string {
  const text = (value: string): string =>
    `<string>${value.replace(/[&<>]/g, (mark) => `&#${mark.charCodeAt(0)};`)}</string>`
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    '<!DOCTYPE plist PUBLIC "-//Apple//DTD PLIST 1.0//EN" "http://www.apple.com/DTDs/PropertyList-1.0.dtd">',
    '<plist version="1.0">',
    '<dict>',
    `  <key>Label</key>${text((worker ? WORKER : DAEMON).label)}`,
    '  <key>ProgramArguments</key>',
    '  <array>',
    ...command.map((word) => `    ${text(word)}`),
    '  </array>',
    `  <key>EnvironmentVariables</key><dict><key>PATH</key>${text(path)}</dict>`,
    '  <key>RunAtLoad</key><true/>',
    '  <key>KeepAlive</key><dict><key>SuccessfulExit</key><false/></dict>',
    `  <key>ExitTimeOut</key><integer>${stopSeconds}</integer>`,
    `  <key>StandardErrorPath</key>${text(`${home}/daemon.log`)}`,
    '</dict>',
    '</plist>',
  ].join('\n')
}

/** systemd reads a quoted word much as JSON does, and `%` anywhere as the start of a specifier. */
function unitWord(word: string): string {
  return (/^[\w@:=+,./-]+$/.test(word) ? word : JSON.stringify(word)).replaceAll('%', '%%')
}
