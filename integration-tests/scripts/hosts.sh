# For scripts that run an application outside the repository, in $work/app, with its output in $work/log.

work=$(mktemp -d)
pid=
trap '[[ -z $pid ]] || kill -KILL "$pid" 2>/dev/null || true; rm -rf "$work"' EXIT

fail() { cat "$work/log" >&2; echo "$(basename "$0"): $1" >&2; exit 1; }

eventually() {
  for _ in $(seq 1200); do
    if "$@"; then return; fi
    sleep 0.1
  done
  fail "never true: $*"
}

logged() { grep -q "$1" "$work/log"; }
answers() { [[ $(curl -s -m 10 -w ' %{http_code}' "http://127.0.0.1:$port$1") == $2 ]]; }

find_port() {
  eventually logged 'started on port'
  port=$(grep -oE 'started on port [0-9]+' "$work/log" | grep -oE '[0-9]+')
}

exits_with() {
  local code=0
  eventually eval '! kill -0 "$pid" 2>/dev/null'
  wait "$pid" || code=$?
  pid=
  [[ $code == "$1" ]] || fail "exit code $code, not $1"
  logged "The runtime stopped" || fail "the runtime did not stop"
}
