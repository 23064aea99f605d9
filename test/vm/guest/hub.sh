# The life of a hub under its own unit, beside the running kiosk. Sourced by test.sh.

# The sandbox has the hub's usual port.
hub_port=8473
# The guest has no network, so its loopback device gets an address like a venue's.
hub_host=10.71.0.1

hub_unit() { systemctl show --value --property="$1" fancash-hub; }

hub() {
	curl -sS --fail-with-body --max-time 150 -H "Authorization: Bearer $(</etc/fancash-hub/api-token)" \
		--cacert /run/hub-authority.crt --capath /var/empty "https://$hub_host:$hub_port$1" "${@:2}"
}

hub_total() { hub '/v1/report?date=all' | field "$1"; }
hub_health() { hub /healthz | field status; }

step "the hub's package installs, and waits for setup"
/share/busybox ip address add $hub_host/32 dev lo
dpkg -i /share/hub.deb >/dev/null
same "the hub's unit" "$(hub_unit UnitFileState) $(hub_unit ActiveState)" "enabled inactive"
systemd-analyze security --threshold=17 fancash-hub | tail -n 1

step "the hub is set up, and starts unprivileged"
fancash-hub setup --no-input "${flags[@]}" --site-id store-1 --subdivision NY --listen :$hub_port \
	--client-secret-file /run/secret --pin-file - <<<135790 >/dev/null
same "the hub's client-secret" "$(stat -c '%a %U' /etc/fancash-hub/client-secret)" "600 root"
# Emulation on a busy host must not count as a stall.
mkdir -p /run/systemd/system/fancash-hub.service.d
printf '[Service]\nWatchdogSec=300\n' >/run/systemd/system/fancash-hub.service.d/emulation.conf
systemctl daemon-reload
systemctl start fancash-hub
same "the hub's user" "$(stat -c %U "/proc/$(hub_unit MainPID)")" fancash-hub
same "the hub's state folder" "$(stat -c '%a %U' /var/lib/fancash-hub)" "700 fancash-hub"
curl -sSf --insecure -o /run/hub-authority.crt "https://$hub_host:$hub_port/authority.crt"
eventually ok hub_health

step "an invitation names the machine's address, and the lane joins with its history"
invitation=$(fancash-hub invite --json)
[[ $invitation == *"\"$hub_host:$hub_port\""* ]] || fail "the invitation does not name $hub_host"
fancash-kiosk join "$(field token <<<"$invitation")"
eventually "$((2 * sales)).00" hub_total captured

step "a sale reaches the hub, which refunds part of it"
eventually up status link.state
sell approved "$(customer)"
collected
eventually "$((2 * sales)).00" hub_total captured
fancash-hub refund "$sale" --amount 0.50 >/dev/null
eventually 0.50 hub_total refunded
same "the sandbox's refunds" "$(ledger refunded)" 0.50

step "root backs the running hub up, and doctor finds nothing wrong"
fancash-hub backup /root/hub.backup
fancash-hub doctor

step "the backup is restored, and the lane sends the sale that it lacks"
sell approved "$(customer)"
collected
eventually "$((2 * sales)).00" hub_total captured
systemctl stop fancash-hub
rm /var/lib/fancash-hub/hub.db*
fancash-hub restore /root/hub.backup
same "the restored database" "$(stat -c '%a %U' /var/lib/fancash-hub/hub.db)" "600 fancash-hub"
systemctl start fancash-hub
eventually "$((2 * sales)).00" hub_total captured
eventually ok hub_health
same "the refunds after the restore" "$(hub_total refunded) $(ledger refunded)" "0.50 0.50"
same "the count of the hub's restarts" "$(hub_unit NRestarts)" 0
same "the count of the hub's errors" "$(journalctl -u fancash-hub | grep -cE 'level=ERROR|timed out|fancash-hub\.service:[0-9]')" 0

step "a machine with no config joins with one line, starts and sells"
systemctl stop fancash-kiosk
rm -r /etc/fancash-kiosk/* /var/lib/fancash-kiosk
fancash-kiosk join "$(fancash-hub invite 2>/dev/null)" --lane 2
same "the new lane's unit" "$(unit ActiveState)" active
same "the new lane's secrets" "$(stat -c '%a %U' /etc/fancash-kiosk/client-secret /var/lib/fancash-kiosk/hub-settings.json | xargs)" "600 root 600 fancash-kiosk"
eventually current status hub.settings.state
eventually up status link.state
sell approved "$(customer)"
collected
