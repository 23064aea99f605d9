package settings

import "slices"

// Key describes a setting for the manual, which "make generate" writes from this file.
type Key struct {
	Name string
	// Default is the value as a config would have it. If no such value can be written, Otherwise says what holds.
	Default, Otherwise string
	Meaning            string

	Required      bool
	AtLane, AtHub bool
}

// Keys lists the keys of both programs, a lane's first. A test checks that each is described, and that each Default is true.
func Keys() (all []Key) {
	lane, hub := new(Config).settings(""), new(Hub).settings("")
	has := func(settings []setting, name string) bool {
		return slices.ContainsFunc(settings, func(s setting) bool { return s.key == name })
	}
	for _, s := range slices.Concat(lane, slices.DeleteFunc(slices.Clone(hub), func(s setting) bool { return has(lane, s.key) })) {
		key := descriptions[s.key]
		key.Name, key.Required, key.AtLane, key.AtHub = s.key, s.required, has(lane, s.key), has(hub, s.key)
		all = append(all, key)
	}
	return all
}

var descriptions = map[string]Key{
	"listen":        {Default: "127.0.0.1:8470", Meaning: "The API and the screens. Any address but loopback needs a certificate."},
	"remote_listen": {Default: "off", Meaning: "A second, HTTPS-only address, like `:8472`, on a port above 1023."},
	"state_dir":     {Default: "/var/lib/fancash-kiosk", Meaning: "Add another folder to the unit's `ReadWritePaths=`."},
	"log_level":     {Default: "info", Meaning: "Or `warn` or `error`. `debug` adds each request's route, status and time."},

	"site.id":            {Meaning: "The shop or venue, recorded with each sale."},
	"site.lane":          {Meaning: "The lane's name."},
	"site.name":          {Meaning: "For screens and receipts."},
	"site.country_code":  {Meaning: "Like `USA`."},
	"site.subdivision":   {Meaning: "Like `NY`."},
	"site.time_zone":     {Otherwise: "the machine's", Meaning: "Like `America/New_York`."},
	"site.day_starts_at": {Default: "00:00", Meaning: "The start of the business day. `04:00` keeps a night game in one day."},
	"site.languages":     {Otherwise: "English", Meaning: "For screens and receipts, like `[\"en\", \"es\"]`."},

	"fanatics.token_url":          {Meaning: "Plain `http` is for loopback only."},
	"fanatics.loyalty_url":        {Meaning: "The part before `/v1/`."},
	"fanatics.jwks_url":           {Meaning: "The signing keys. Without them, made-up codes can spend the offline caps."},
	"fanatics.client_id":          {Meaning: "From Fanatics."},
	"fanatics.client_secret_file": {Otherwise: "the systemd credential, or `client-secret`", Meaning: "May be empty at a joined lane."},
	"fanatics.redirect_uri":       {Meaning: "Exactly as registered."},
	"fanatics.campaign_id":        {Meaning: "From Fanatics."},
	"fanatics.issuer":             {Otherwise: "`redirect_uri`'s scheme and host", Meaning: "An ID token's exact `iss`."},
	"fanatics.timeout":            {Default: "10s", Meaning: "The longest that one call holds up a cashier. Up to 1m."},
	"fanatics.probe_interval":     {Default: "10s", Meaning: "How often a working link is checked, up to 1h. A dead one is tried every 4 s."},
	"fanatics.test_transactions":  {Default: "false", Meaning: "Marks all calls of new sales as tests."},

	"fanatics.repeated_refunds_rejected": {Default: "false", Meaning: "Resends a refund whose result is unknown. Set it only if `certify` says so."},

	"scanner.camera":        {Default: "auto", Meaning: "Or a device's path, or `off`."},
	"scanner.mode":          {Otherwise: "`auto`", Meaning: "The mode to try first, like `MJPEG 1280x720 at 30 fps`."},
	controlsKey:             {Otherwise: "`auto`", Meaning: "Controls to fix, like `focus_absolute=40, sharpness=0`; or `off`."},
	"scanner.replay":        {Meaning: "A folder of images to play as the camera."},
	commandKey:              {Meaning: "A program and its arguments, as a list. Its MJPEG output is the camera."},
	"scanner.repeat_window": {Default: "3s", Meaning: "A phone read again within this time cannot pay again. Keep it above a scanner's repeat interval. Up to 1m."},
	"scanner.serial":        {Meaning: "A USB serial scanner's path."},
	"scanner.keyboard":      {Meaning: "A keyboard-mode scanner's path in `/dev/input/by-id`."},

	"printer.address": {Meaning: "An ESC/POS printer's path, or `tcp://HOST:PORT`."},
	"printer.columns": {Default: "42", Meaning: "24 to 80. A 58 mm roll has 32."},

	"offline.enabled":      {Default: "true", Meaning: "Whether to take sales while Fanatics is out of reach."},
	"offline.max_sale":     {Default: "25.00", Meaning: "For one sale."},
	"offline.max_customer": {Default: "50.00", Meaning: "Queued or lost, for one customer."},
	"offline.max_total":    {Default: "500.00", Meaning: "Queued or lost, at one lane."},
	"offline.max_duration": {Default: "4h", Meaning: "How far into an outage sales are taken, up to 720h. Outages add up until the link has been up for five minutes."},
	"offline.loss_window":  {Default: "24h", Meaning: "How long an unresolved loss counts against the caps. Up to 720h."},
	"offline.min_validity": {Default: "1m", Meaning: "How long a code must still be valid. Up to 24h."},

	"sale.hold_wait":            {Default: "3s", Meaning: "How long the cashier waits before a sale is taken offline. Up to 1m."},
	"sale.scan_lifetime":        {Default: "45s", Meaning: "How long a scan waits for an amount. Up to 10m."},
	"sale.scan_first":           {Default: "true", Meaning: "Whether a scan may pay for a sale that is entered after it."},
	"sale.lifetime":             {Default: "2m", Meaning: "How long an amount waits for a scan. Up to 1h."},
	"sale.cancel_window":        {Default: "15m", Meaning: "How long a sale can be cancelled. Up to 24h."},
	"sale.cancel_needs_manager": {Default: "false", Meaning: "The cashier's screen asks for a manager's PIN to cancel a paid sale."},
	"sale.amount_entry":         {Default: "dollars", Meaning: "Or `cents`, with which 850 is $8.50."},

	"journal.retention_days": {Default: "2555", Meaning: "How long settled sales are kept; `0` is for ever."},

	"api.token_file":       {Default: "till-token", Meaning: "The token that may do everything."},
	"api.tills_file":       {Default: "tills", Meaning: "The named tills."},
	"api.tls_cert_file":    {Meaning: "PEM. With it, `listen` serves only HTTPS."},
	"api.tls_key_file":     {Meaning: "Its key."},
	"api.remote_cert_file": {Default: "remote.crt", Meaning: "For `remote_listen`. Set it only for a certificate of your own."},
	"api.remote_key_file":  {Default: "remote.key", Meaning: "Its key."},
	"api.screen_networks":  {Meaning: "Other addresses or networks that may open the screens."},

	"manager.pin_file":   {Default: "manager-pin", Meaning: "The shared PIN's hash."},
	"manager.staff_file": {Default: "staff", Meaning: "The named managers."},
	"manager.session":    {Default: "15m", Meaning: "How long a sign-in lasts. Up to 24h."},

	"database":           {Otherwise: "SQLite in `state_dir`", Meaning: "A PostgreSQL address."},
	"addresses":          {Meaning: "Up to 8 `host:port` at which lanes reach the hub. Lanes follow this list."},
	"offline.max_venue":  {Default: "5000.00", Meaning: "Queued or lost, at all lanes together."},
	"offline.max_alone":  {Default: "100.00", Meaning: "What a lane may take offline while the hub is away; may be 0."},
	"alerts.webhook_url": {Meaning: "Receives the alerts. It is a secret."},
}
