# Stands in for an installed machine, so that a guide's commands run unchanged in a test's folder and on free ports.
# test/vm proves the real packages and units.
machine=$PWD

sudo() { "$@"; }

fancash-kiosk() {
	local own=()
	case $1 in
	setup) own=(--listen "$LANE_ADDRESS" --state-dir "$machine/lane" --camera off) ;;
	join) own=(--listen "$LANE_ADDRESS" --state-dir "$machine/lane") ;;
	esac
	"$KIOSK" "$@" "${own[@]}" --config "$machine/fancash-kiosk/config.toml"
}

fancash-hub() {
	local own=()
	[ "$1" != setup ] || own=(--listen "$HUB_ADDRESS" --state-dir "$machine/hub")
	"$HUB" "$@" "${own[@]}" --config "$machine/fancash-hub/config.toml"
}

# start LOG WORDS COMMAND... runs a daemon, and returns once its log has the words.
start() {
	local log=$1 words=$2
	shift 2
	"$@" >"$log" 2>&1 &
	local daemon=$!
	until grep -qs "$words" "$log"; do
		kill -0 "$daemon" || { cat "$log"; return 1; }
		sleep 0.05
	done
}

# Each guide starts a program only once, with "systemctl restart".
systemctl() { start "$2.log" 'Fanatics is in reach' "$2" run; }

demo() { start demo.log Ctrl-C "$KIOSK" demo --listen "$LANE_ADDRESS"; }

# sell AMOUNT stands for the test customer's sale at the cashier's screen.
sell() {
	jq -n --arg amount "$1" --arg code "$CODE" '{$amount, $code}' |
		curl -fsS -H "Authorization: Bearer $(cat fancash-kiosk/till-token)" -H 'Idempotency-Key: first' -d @- "http://$LANE_ADDRESS/v1/sales"
}
