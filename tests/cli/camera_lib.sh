# shellcheck shell=bash
# For the tests that have a camera at ./port. Source lib.sh first.
server=
# shellcheck disable=SC2154 # from lib.sh
trap 'kill $server 2>/dev/null || true; rm -rf "$scratch"' EXIT

# serve COMMAND...: stops the last camera, and runs this one until it has made the port.
serve() {
    stop_serving
    "$@" >server.out 2>server.err &
    server=$!
    until [[ -e port ]]; do
        kill -0 "$server" 2>/dev/null || fail "$* ended: $(cat server.err)"
        sleep 0.02
    done
}

# Sets $server_status.
stop_serving() {
    server_status=0
    [[ -n $server ]] || return 0
    kill "$server" 2>/dev/null || true
    # shellcheck disable=SC2034 # for the scripts
    wait "$server" || server_status=$?
    server=
}

emulate() {
    # shellcheck disable=SC2154 # from lib.sh
    serve "$program" emulate --port port --fast "$@"
}
