// What runs inside a container, where nothing can be counted on but a POSIX shell, `cat`, `grep` and `sleep`.

/** Holds a script that sets a command's variables and words, so that none acts on the engine or shows in its arguments. */
export const VARIABLES = 'TENUTO_VARIABLES'
/** Marks a command and its descendants. */
export const MARK = 'TENUTO_COMMAND'

/**
 * A container's first process. It reaps orphans while it waits, and ends with its input. The daemon holds that open, so
 * the container goes when the daemon does, however that ends.
 */
export const KEEPER = `mkdir -p "$HOME" 2>/dev/null; echo ready; until (while read -r _; do :; done); do :; done`

/** Prints the paths of the image's programs. */
export const LIST_PROGRAMS = `IFS=:; for folder in $PATH; do printf '%s\\n' "$folder"/*; done`

/** Sets `members` to the processes that have the mark `$1`, or share a session with one that has. It leaves itself out. */
const FIND = `session() { read -r stat < "$1/stat" || return; set -- \${stat##*) }; [ "$1" != Z ] && session=$4; }
find_members() {
  members= sessions=' '
  for file in $(grep -ls "${MARK}=$1" /proc/[0-9]*/environ); do
    session "\${file%/*}" && sessions="$sessions$session "
  done
  for folder in /proc/[0-9]*; do
    [ "$folder" != "/proc/$$" ] && session "$folder" || continue
    case $sessions in *" $session "*) members="$members \${folder#/proc/}" ;; esac
  done
  [ -n "$members" ]
}
kill_members() {
  round=0
  while find_members "$1"; do
    kill -KILL $members
    [ $((round += 1)) -le 50 ] || return 1
    [ $round -le 2 ] || sleep 0.1
  done
}`

/** Runs the command, and then ends what that left running. */
export const RUN = `${FIND}
trap : TERM HUP INT
(eval "$${VARIABLES}"; unset ${VARIABLES}; exec "$@")
code=$?
kill_members "$${MARK}" 2>/dev/null
exit $code`

/** Sends the command with the mark `$1` the signal `$2`, and kills what is left of it after a second and a half. */
export const STOP = `${FIND}
exec 2>/dev/null
find_members "$1" || exit 0
kill -"$2" $members
for round in 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15; do find_members "$1" || exit 0; sleep 0.1; done
kill_members "$1"`

/** Becomes bash, or sh in an image that has none, with these arguments. */
export const BEST_SHELL = 'command -v bash >/dev/null && exec bash "$@"; exec sh "$@"'
