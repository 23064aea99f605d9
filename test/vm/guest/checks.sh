# What test.sh asks of the kiosk and the sandbox. Sourced by test.sh.

sandbox_url=http://127.0.0.1:8471
remote_url=https://127.0.0.1:8472
sales=0

step() { echo "== $* ($SECONDS s)"; }

fail() {
	echo "FAILED: $*" >&2
	exit 1
}

# same WHAT GOT WANT
same() { [ "$2" = "$3" ] || fail "$1 is '$2', not '$3'"; }

# eventually WANT COMMAND... waits until the command prints WANT. The limit is
# generous because emulation on a busy host is slow.
eventually() {
	local deadline=$((SECONDS + 90)) got
	until got=$("${@:2}" 2>/dev/null) && [ "$got" = "$1" ]; do
		[ $SECONDS -lt $deadline ] || fail "${*:2} gives '$got', not '$1'"
		sleep 0.5
	done
}

unit() { systemctl show --value --property="$1" fancash-kiosk; }

till() {
	curl -sS --fail-with-body --max-time 150 -H "Authorization: Bearer $(</etc/fancash-kiosk/till-token)" \
		"http://127.0.0.1:8470$1" "${@:2}"
}

# remote_till is till, for a named till on another machine. Its --capath holds
# no certificate, so that curl does not also trust the system's authorities.
remote_till() {
	curl -sS --fail-with-body --max-time 150 -H "Authorization: Bearer $remote_token" \
		--cacert /run/authority.crt --capath /var/empty "$remote_url$1" "${@:2}"
}

# field NAME prints the first string or number of that name in the JSON on
# standard input; "camera.state" is the first state after camera. This is in
# bash because jq needs most of a second to start under emulation.
field() {
	local json name
	json=$(cat)
	for name in ${1//./ }; do json=${json#*"\"$name\":"}; done
	[[ $json =~ ^\ *\"?([^\",\}]*) ]] && echo "${BASH_REMATCH[1]}"
}

status() { till /v1/status | field "$1"; }
settlement() { till "/v1/sales/$1" | field settlement; }
ledger() { curl -sSf $sandbox_url/sandbox/ledger | field "$1"; }
sandbox() { curl -sSf -X POST "$sandbox_url/sandbox/$1"; }
customer() { sandbox 'customers?balance=50.00'; }

# sell OUTCOME [CODE] rings up 2.00, paid by the lane's scan or by CODE, and sets $sale.
# It sends the request with the function in $client, which is till by default.
sell() {
	local code=${2:-} reply
	sales=$((sales + 1))
	reply=$("${client:-till}" '/v1/sales?wait=120s' -H "Idempotency-Key: sale-$sales" -H 'Content-Type: application/json' \
		-d "{\"amount\": \"2.00\"${code:+, \"code\": \"${code//\"/\\\"}\"}}") || fail "the sale was refused: $reply"
	same "the outcome of $reply" "$(field outcome <<<"$reply")" "$1"
	sale=$(field id <<<"$reply")
}

# collected waits for the last sale, and checks that each so far was paid once.
collected() {
	eventually captured settlement "$sale"
	same "the sandbox's total" "$(ledger captured)" "$((2 * sales)).00"
}

watchdog_timeouts() { journalctl -u fancash-kiosk | grep -c 'Watchdog timeout'; }

descriptors() {
	find "/proc/$(unit MainPID)/fd" -lname '/dev/video*' | wc -l
}
