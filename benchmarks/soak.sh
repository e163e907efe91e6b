#!/usr/bin/env bash
# Trains without end on one learner and two simulator silos, and prints each process's resident memory once a minute.
# Fails if a process dies, or if its mean over the last third of the time is 10% above that over the middle third.
#
#   benchmarks/soak.sh PBNSTAC MODEL [MINUTES [OPTION OF TRAIN]...]     needs Linux, redis-server, curl and python3
set -euo pipefail
tool=$(realpath "$1") model=$(realpath "$2") minutes=${3:-30}
work=$(mktemp -d)
cd "$work"
names=(redis learner simulator1 simulator2 client) pids=()
trap 'status=$?; disown -a; kill -9 "${pids[@]}" 2>/dev/null; if ((status)); then echo "The logs are in $work." >&2; else rm -rf "$work"; fi' EXIT

PBNSTAC_TOKEN=$(python3 -c 'import secrets; print(secrets.token_hex())')
export PBNSTAC_TOKEN
port=$(python3 -c 'import socket; s = socket.socket(); s.bind(("127.0.0.1", 0)); print(s.getsockname()[1])')
redis-server --bind 127.0.0.1 --port "$port" --appendonly yes --appendfsync always --save '' >redis.log &
pids+=($!)
until grep -qs 'Ready to accept' redis.log; do kill -0 $!; sleep 0.1; done
for name in "${names[@]:1:3}"; do
  "$tool" silo --redis "127.0.0.1:$port" --role "${name%[12]}" --threads 1 --json >"$name.json" 2>"$name.log" &
  pids+=($!)
  until [[ -s $name.json ]]; do kill -0 $!; sleep 0.2; done
done
"$tool" train "$model" --cluster "127.0.0.1:$port" --threads 1 \
  --setting good_enough=-1 --setting patience=0 --setting max_updates=1000000000 "${@:4}" >client.log 2>&1 &
pids+=($!)

metrics=http://127.0.0.1:$(python3 -c 'import json; print(json.load(open("learner.json"))["metrics_port"])')/metrics
{
  echo "minute updates ${names[*]/%/_mb}"
  for ((minute = 1; minute <= minutes; minute++)); do
    sleep 60
    row="$minute $(curl -s --noproxy '*' "$metrics" | awk '/^pbnstac_updates_total/ { n = $2 } END { print n + 0 }')"
    for pid in "${pids[@]}"; do row+=" $(awk '/^VmRSS/ { print int($2 / 1024); found = 1 } END { exit !found }' "/proc/$pid/status")"; done
    echo "$row"
  done
} | tee table

awk -v n="$minutes" '
  NR == 1 { split($0, name); next }
  { third = int(3 * ($1 - 1) / n); rows[third]++; for (i = 3; i <= NF; i++) sum[third, i] += $i; stalled += $2 == updates; updates = $2 }
  END {
    for (i = 3; i in name; i++) {
      middle = sum[1, i] / rows[1]; last = sum[2, i] / rows[2]
      printf "%s: %.0f in the middle third, %.0f in the last\n", name[i], middle, last
      if (last > 1.1 * middle) grew = 1
    }
    printf "minutes without an update: %d\n", stalled
    exit grew || stalled > n / 3
  }' table
