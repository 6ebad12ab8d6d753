#!/usr/bin/env bash
# Builds a small image from this machine's own programs, in a podman store of its own, and prints the variables with
# which the tests find it:  eval "$(scripts/test-image.sh)"
# It fails if a program is missing. Where containers cannot run, it says so and prints nothing, and those tests skip.
set -euo pipefail

folder=${1:-$(mktemp -d /tmp/tenuto-image.XXXXXX)}
image=localhost/tenuto-test
programs=(sh bash cat chmod env find git grep head id ln ls mkdir mkfifo nice node rm setsid sleep stty tail touch wc)

for name in podman runc ldd "${programs[@]}"; do
  type -P "$name" >/dev/null || { echo "The test image needs $name. Install it." >&2; exit 1; }
done

root=$folder/root
mkdir -p "$root"/{bin,etc,tmp}
chmod 1777 "$root/tmp"
echo 'This file is only in the image.' >"$root/etc/check-image"
for name in "${programs[@]}"; do
  file=$(type -P "$name")
  [ "$name" != node ] || file=$(node -p process.execPath)
  cp -L "$file" "$root/bin/$name"
  for library in $(ldd "$file" 2>/dev/null | grep -o '/[^ ]*'); do cp -L --parents "$library" "$root"; done
done

# These settings need neither systemd nor the right to raise a limit, which a CI machine may lack.
export CONTAINERS_CONF=$folder/containers.conf CONTAINERS_STORAGE_CONF=$folder/storage.conf
printf '%s\n' '[containers]' 'default_ulimits = ["nofile=4096:4096", "nproc=4096:4096"]' \
  '[engine]' 'runtime = "runc"' 'cgroup_manager = "cgroupfs"' 'events_logger = "file"' >"$CONTAINERS_CONF"
printf '%s\n' '[storage]' 'driver = "overlay"' "graphroot = \"$folder/store\"" "runroot = \"$folder/run\"" \
  >"$CONTAINERS_STORAGE_CONF"

# A host may take a limit and not enforce it.
runs() {
  timeout 60 podman run --rm --cap-drop=ALL --memory=256m --memory-swap=256m --cpus=1 --pids-limit=100 \
    --mount="type=bind,source=$folder/storage.conf,target=/mounted" "$@" "$image" \
    sh -c 'git --version && node -v && cat /mounted && cd /sys/fs/cgroup &&
      grep -qx 100 pids.max pids/pids.max && grep -qx 268435456 memory.max memory/memory.limit_in_bytes &&
      grep -qw ^100000 cpu.max cpu/cpu.cfs_quota_us' >/dev/null 2>>"$folder/errors"
}

if ! { tar -C "$root" -c . | timeout 120 podman import --quiet - "$image" >/dev/null 2>"$folder/errors" && runs --network=none; }; then
  echo "Containers cannot run on this machine, so their tests will skip: $(tail -n 1 "$folder/errors")" >&2
  exit 0
fi
rm -rf "$root"
printf 'export %s=%q\n' CONTAINERS_CONF "$CONTAINERS_CONF" CONTAINERS_STORAGE_CONF "$CONTAINERS_STORAGE_CONF" \
  TENUTO_TEST_IMAGE "$image"
if runs; then echo 'export TENUTO_TEST_IMAGE_NETWORK=1'; else echo 'Containers have no network here, so that test will skip.' >&2; fi
