package settings

import (
	"time"

	"fancash-kiosk/internal/base/cameraspec"
)

const (
	day            = 24 * time.Hour
	maxValueLength = 2048
)

// setter checks a value, given as trimmed text whatever its TOML type, and stores it.
type setter func(value string) error

type setting struct {
	key      string
	required bool
	set      setter
}

func (c *Config) settings(dir string) []setting {
	const required, optional = true, false
	path := func(to *string) setter { return pathFrom(dir, to) }
	return []setting{
		{"listen", optional, address(&c.Listen)},
		{"remote_listen", optional, remoteAddress(&c.RemoteListen)},
		{"state_dir", optional, path(&c.StateDir)},
		{"log_level", optional, logLevel(&c.LogLevel)},

		{"site.id", required, text(&c.Site.ID)},
		{"site.lane", required, text(&c.Site.Lane)},
		{"site.name", optional, text(&c.Site.Name)},
		{"site.country_code", required, country(&c.Site.CountryCode)},
		{"site.subdivision", required, subdivision(&c.Site.Subdivision)},
		{"site.time_zone", optional, timeZone(&c.Site.TimeZone)},
		{"site.day_starts_at", optional, timeOfDay(&c.Site.DayStartsAt)},
		{"site.languages", optional, languages(&c.Site.Languages)},

		{"fanatics.token_url", required, serviceURL(&c.Fanatics.TokenURL)},
		{"fanatics.loyalty_url", required, serviceURL(&c.Fanatics.LoyaltyURL)},
		{"fanatics.jwks_url", optional, serviceURL(&c.Fanatics.JWKSURL)},
		{"fanatics.client_id", required, text(&c.Fanatics.ClientID)},
		{"fanatics.client_secret_file", optional, path(&c.Fanatics.ClientSecretFile)},
		{"fanatics.redirect_uri", required, redirectURI(&c.Fanatics.RedirectURI)},
		{"fanatics.campaign_id", required, text(&c.Fanatics.CampaignID)},
		{"fanatics.issuer", optional, text(&c.Fanatics.Issuer)},
		{"fanatics.timeout", optional, duration(&c.Fanatics.Timeout, time.Minute)},
		{"fanatics.probe_interval", optional, duration(&c.Fanatics.ProbeInterval, time.Hour)},
		{"fanatics.test_transactions", optional, boolean(&c.Fanatics.TestTransactions)},
		{"fanatics.repeated_refunds_rejected", optional, boolean(&c.Fanatics.RepeatedRefundsRejected)},

		{"scanner.camera", optional, device(dir, &c.Scanner.Camera, map[string]string{"auto": "auto", "off": "off", "false": "off", "true": "auto"})},
		{"scanner.mode", optional, parsable(&c.Scanner.Mode, cameraspec.ParseMode)},
		{controlsKey, optional, parsable(&c.Scanner.Controls, cameraspec.ParseControls)},
		{commandKey, optional, command(dir, &c.Scanner.command)},
		{"scanner.replay", optional, path(&c.Scanner.Replay)},
		{"scanner.repeat_window", optional, duration(&c.Scanner.RepeatWindow, time.Minute)},
		{"scanner.keyboard", optional, device(dir, &c.Scanner.Keyboard, map[string]string{"off": "", "false": "", "no": "", "n": ""})},
		{"scanner.serial", optional, device(dir, &c.Scanner.Serial, map[string]string{"off": "", "false": ""})},

		{"printer.address", optional, printerAddress(dir, &c.Printer.Address)},
		{"printer.columns", optional, printerColumns(&c.Printer.Columns)},

		{"offline.enabled", optional, boolean(&c.Offline.Enabled)},
		{"offline.max_sale", optional, amount(&c.Offline.MaxSale)},
		{"offline.max_customer", optional, amount(&c.Offline.MaxCustomer)},
		{"offline.max_total", optional, amount(&c.Offline.MaxTotal)},
		{"offline.max_duration", optional, duration(&c.Offline.MaxDuration, 30*day)},
		{"offline.loss_window", optional, duration(&c.Offline.LossWindow, 30*day)},
		{"offline.min_validity", optional, duration(&c.Offline.MinValidity, day)},

		{"sale.hold_wait", optional, duration(&c.Sale.HoldWait, time.Minute)},
		{"sale.scan_lifetime", optional, duration(&c.Sale.ScanLifetime, 10*time.Minute)},
		{"sale.scan_first", optional, boolean(&c.Sale.ScanFirst)},
		{"sale.lifetime", optional, duration(&c.Sale.Lifetime, time.Hour)},
		{"sale.cancel_window", optional, duration(&c.Sale.CancelWindow, day)},
		{"sale.cancel_needs_manager", optional, boolean(&c.Sale.CancelNeedsManager)},
		{"sale.amount_entry", optional, amountEntry(&c.Sale.CentsFirst)},

		{"journal.retention_days", optional, days(&c.Retention)},

		{"api.token_file", optional, path(&c.API.TokenFile)},
		{"api.tills_file", optional, path(&c.API.TillsFile)},
		{"api.tls_cert_file", optional, path(&c.API.TLSCertFile)},
		{"api.tls_key_file", optional, path(&c.API.TLSKeyFile)},
		{"api.remote_cert_file", optional, path(&c.API.RemoteCertFile)},
		{"api.remote_key_file", optional, path(&c.API.RemoteKeyFile)},
		{"api.screen_networks", optional, networks(&c.API.ScreenNetworks)},

		{"manager.pin_file", optional, path(&c.Manager.PINFile)},
		{"manager.staff_file", optional, path(&c.Manager.StaffFile)},
		{"manager.session", optional, duration(&c.Manager.Session, day)},
	}
}
