#!/usr/bin/env bash
# Runs `npm start` on fresh clones of the last commit: as root inside a folder that only root can enter,
# and as an ordinary user. Needs root, and npm's registry.
set -euo pipefail
repository="$(cd "$(dirname "$0")/.." && pwd)"
scratch="$(mktemp -d)"
group=''
trap '[ -z "$group" ] || kill -TERM -- "-$group" 2>/dev/null || true; rm -rf "$scratch"' EXIT
chmod 755 "$scratch"
# Job control gives each start a process group of its own, as a terminal would.
set -m

fail() {
  cat "$log"
  echo "fresh clone: $1" >&2
  exit 1
}

within_seconds() {
  local seconds="$1"
  shift
  for _ in $(seq "$seconds"); do "$@" && return || sleep 1; done
  return 1
}

has_started_or_died() { grep -q 'MQTT ' "$log" || is_gone "$group"; }
is_gone() { ! ps -A -o pgid=,stat= | grep -Eq "^ *$1 +[^Z ]"; }
api() { curl -fsS -H 'Authorization: Bearer token' "$url/api/v1$1"; }
has_a_good_reading() { [[ "$(api "/patients/$patient/readings")" == *'"quality":"good"'* ]]; }

# Arguments: the clone, then whatever runs a command as its user.
try_start() {
  local clone="$1"
  shift
  log="$scratch/log"
  (cd "$clone" && exec "$@" env -u DATABASE_URL -u MQTT_URL OXIWARD_ADMIN_TOKEN=token \
    npm start -- --http-port 0 --mqtt-port 0) >"$log" 2>&1 </dev/null &
  group=$!
  within_seconds 600 has_started_or_died || fail 'it did not start'
  url="$(awk '$1 == "Station" { print $2 }' "$log")"
  [[ "$(curl -fsS "$url")" == *'<title>Oxiward'* ]] || fail 'the station is not served'
  patient="$(api /patients | node -p 'JSON.parse(fs.readFileSync(0)).items[15].id')"
  within_seconds 60 has_a_good_reading || fail 'the sixteenth bed has no reading'

  local postgres
  postgres="$(head -1 "$clone/.oxiward/demo/postgres/postmaster.pid")"
  kill -INT -- "-$group"
  within_seconds 60 is_gone "$group" && is_gone "$postgres" || fail 'Ctrl-C left a process behind'
  group=''
}

mkdir -m 700 "$scratch/closed"
git clone -q "$repository" "$scratch/closed/oxiward"
try_start "$scratch/closed/oxiward"
echo 'npm start works as root, in a closed folder'

git clone -q "$repository" "$scratch/home/oxiward"
chown -R nobody: "$scratch/home"
try_start "$scratch/home/oxiward" setpriv --reuid=nobody --regid=nogroup --clear-groups \
  env HOME="$scratch/home" npm_config_update_notifier=false
echo 'npm start works as an ordinary user'
