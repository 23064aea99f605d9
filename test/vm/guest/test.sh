#!/bin/bash
# Runs as root in the guest: the life of a kiosk, from installation to removal, and then of a hub.
set -euo pipefail
export PATH=/usr/sbin:/usr/bin
. /share/guest/checks.sh
. /share/guest/devices.sh
trap '[ $? = 0 ] || journalctl --no-pager -u fancash-kiosk -u fancash-hub | grep -E "systemd|level=|SIG|panic|fatal" | tail -n 60' EXIT
cp /share/frame /share/fancash-sandbox /usr/bin/

step "the package installs, and waits for setup"
dpkg -i /share/kiosk.deb >/dev/null
same "the unit" "$(unit UnitFileState) $(unit ActiveState)" "enabled inactive"

step "systemd-analyze security rates the unit 1.7 or lower"
systemd-analyze security --threshold=17 fancash-kiosk | tail -n 1

step "setup writes each file with its permissions"
fancash-sandbox >/run/sandbox &
eventually 0 ledger captures
eventually 1 grep -c ^campaign_id /run/sandbox
flags=()
while read -r name value; do
	case $name in
	client_secret) echo "$value" >/run/secret ;;
	*) flags+=("--${name//_/-}" "$value") ;;
	esac
done </run/sandbox
serial=/dev/ttyUSB0
fancash-kiosk setup --no-input "${flags[@]}" --site-id store-1 --lane 1 --subdivision NY --serial $serial --remote-listen :8472 \
	--client-secret-file /run/secret --pin-file - <<<135790 >/dev/null
cd /etc/fancash-kiosk
for file in config.toml till-token manager-pin remote.crt remote.key; do
	same $file "$(stat -c '%a %U:%G' $file)" "640 root:fancash-kiosk"
done
same client-secret "$(stat -c '%a %U' client-secret)" "600 root"
cd /
# Emulation must not turn a slow answer into an outage.
printf '\n[sale]\nhold_wait = "20s"\n' >>/etc/fancash-kiosk/config.toml
# Nor a frame that takes it many seconds to read into a stall.
patience=/run/systemd/system/fancash-kiosk.service.d/emulation.conf
mkdir -p "${patience%/*}" && printf '[Service]\nWatchdogSec=300\n' >$patience && systemctl daemon-reload
sed -i '/^\[scanner\]/a controls = "contrast=140, gain=90"' /etc/fancash-kiosk/config.toml

step "it starts unprivileged, with no camera and Fanatics out of reach"
sandbox down
systemctl start fancash-kiosk
pid=$(unit MainPID)
same "the daemon's user" "$(stat -c %U "/proc/$pid")" fancash-kiosk
same "the state folder" "$(stat -c '%a %U' /var/lib/fancash-kiosk)" "700 fancash-kiosk"
eventually lost status camera.state
[[ $(unit StatusText) == *camera* ]] || fail "the unit has no status line"
sandbox up

step "a YUYV camera that is plugged in late makes a sale"
picture yuyv
plug_yuyv_camera
eventually working status camera.state
same "the camera" "$(status camera.device)" /dev/v4l/by-id/vivid
eventually up status link.state
picture yuyv "$(customer)"
sell approved
collected

step "doctor finds nothing wrong"
fancash-kiosk doctor

step "its controls are set, and put back when the daemon stops; aim works either way"
same "the controls" "$(controls contrast gain gain_automatic)" "140 90 0"
eventually 1 aim_reads
systemctl stop fancash-kiosk
same "the controls after a stop" "$(controls contrast gain_automatic)" "128 1"
picture yuyv "not for sale"
eventually 1 aim_reads
same "the controls after aim" "$(controls contrast gain_automatic)" "128 1"
systemctl start fancash-kiosk
pid=$(unit MainPID)
eventually working status camera.state

step "unplugged and plugged in again, it makes another"
unplug_yuyv_camera
eventually lost status camera.state
eventually 0 descriptors
picture yuyv "$(customer)"
plug_yuyv_camera
sell approved
collected
same "the count of open cameras" "$(descriptors)" 1
unplug_yuyv_camera
eventually lost status camera.state

step "a camera with only the multi-planar interface gives frames"
eventually 0 descriptors
rmmod vivid
modprobe vivid n_devs=1 node_types=0x1 num_inputs=1 input_types=0 multiplanar=2
eventually working status camera.state
echo "Its mode: $(status camera.mode)"
echo vivid.0 >/sys/bus/platform/drivers/vivid/unbind
eventually lost status camera.state

step "an MJPEG camera with no Huffman tables freezes, recovers and makes a sale"
picture mjpeg
plug_mjpeg_camera
eventually working status camera.state
freeze_mjpeg_camera
eventually lost status camera.state
picture mjpeg "$(customer)"
thaw_mjpeg_camera
sell approved
collected
freeze_mjpeg_camera

step "a USB serial scanner is plugged in again and makes a sale"
barcode_scanner unbind
eventually lost status serial.state
barcode_scanner bind
eventually working status serial.state
pull_trigger "$(customer)"
sell approved
collected
same "the daemon's process, after all that," "$(unit MainPID)" "$pid"
echo "Its peak resident memory so far:$(grep VmHWM "/proc/$pid/status" | cut -d: -f2)"

. /share/guest/keyboard.sh

step "the watchdog restarts a frozen daemon"
rm $patience && systemctl daemon-reload && systemctl restart fancash-kiosk
kill -STOP "$(unit MainPID)"
eventually 1 unit NRestarts
eventually active unit ActiveState
same "the count of watchdog timeouts" "$(watchdog_timeouts)" 1

step "a named till sells over remote_listen, trusting only the served authority"
curl -sSf --insecure -o /run/authority.crt $remote_url/authority.crt
remote_token=$(fancash-kiosk till add bar --json | field token)
eventually up status link.state
sandbox 'slow?call=capture&by=24s'
client=remote_till sell approved "$(customer)"

step "a restart waits for that sale's capture, which is slower than the watchdog"
eventually $sales ledger captures
same "the sale before the restart" "$(settlement "$sale")" pending
systemctl restart fancash-kiosk
reply=$(till "/v1/sales/$sale")
same "the sale after the restart" "$(field till <<<"$reply") $(field settlement <<<"$reply")" "bar captured"
same "the count of watchdog timeouts" "$(watchdog_timeouts)" 1
collected

step "a sale is queued in an outage"
eventually up status link.state
sandbox down
sell accepted_offline "$(customer)"
sha256sum /etc/fancash-kiosk/* >/run/config.sums

step "it outlasts an upgrade"
pid=$(unit MainPID)
dpkg -i /share/kiosk.deb >/dev/null
[ "$(unit MainPID)" != "$pid" ] || fail "the upgrade left the old daemon running"
same "the queue after an upgrade" "$(status queue.queued)" 1

step "a purge, and the tarball's installer"
dpkg --purge fancash-kiosk >/dev/null
same "the purged unit" "$(unit ActiveState)" inactive
tar -C /tmp -xf /share/kiosk.tar.gz
/tmp/fancash-kiosk_*/systemd/install.sh
same "the queue after install.sh" "$(status queue.queued)" 1
/tmp/fancash-kiosk_*/systemd/install.sh --remove >/dev/null
[ ! -e /usr/bin/fancash-kiosk ] || fail "install.sh --remove left the binary"

step "a new installation"
dpkg -i /share/kiosk.deb >/dev/null
sha256sum --quiet -c /run/config.sums
same "the queued sale" "$(settlement "$sale")" pending

step "and settles, unprompted, when the link is back"
sandbox up
collected
same "the count of stops that timed out" "$(journalctl -u fancash-kiosk | grep -c 'timed out. Killing')" 0

. /share/guest/hub.sh

step "the system's log holds no assertion, no secret and no complaint about our files"
same "the count of complaints" "$(journalctl | grep -cE 'fancash-kiosk[a-z-]*\.(rules|service):[0-9]')" 0
same "the count of leaks" "$(journalctl -a | grep -cF -e eyJ -e "$(</run/secret)" -e "$remote_token")" 0
