package warning

// This file has the conditions that both a daemon and doctor test.

import (
	"crypto/x509"
	"fmt"
	"time"

	"fancash-kiosk/internal/base/disk"
	"fancash-kiosk/internal/shared/settings"
)

const (
	// lowDisk is enough free space for about 35,000 more sales.
	lowDisk = 100 << 20
	// certificateNotice is how long before a certificate expires the warning starts.
	certificateNotice = 30 * 24 * time.Hour
)

// Clock gives the warning for a clock that is ahead by drift, and reports whether drift is not zero.
func Clock(drift time.Duration) (Warning, bool) {
	direction := "ahead"
	if drift < 0 {
		direction = "behind"
	}
	return ClockWrong.With(drift.Abs().Round(time.Minute), direction), drift != 0
}

// Disk gives the warning for the disk that has dir, and reports whether that disk is nearly full.
func Disk(dir string) (Warning, bool) {
	free, err := disk.FreeSpace(dir)
	return DiskLow.With(free >> 20), err == nil && free < lowDisk
}

// Certificate gives the warning for an endpoint's certificate, and reports whether the certificate expires soon.
func Certificate(cfg *settings.Config, endpoint settings.Endpoint, leaf *x509.Certificate) (Warning, bool) {
	remedy := "Replace the file and its key, and restart the daemon."
	if settings.HasSetupCertificate(cfg, endpoint) {
		remedy = fmt.Sprintf("Run sudo %s setup --new-certificate, restart the daemon, and give tills and browsers the new authority.",
			settings.ProgramOf(cfg))
	}
	return CertificateEnding.With(endpoint.CertFile, leaf.NotAfter.Format(time.DateOnly), remedy), time.Until(leaf.NotAfter) <= certificateNotice
}

// ForgeryRisk describes the risk of offline sales without signing keys. It is empty if the config has no such risk.
// Only setup and doctor show this advice, so it has no code.
func ForgeryRisk(cfg *settings.Config) string {
	if cfg.Fanatics.JWKSURL != "" || !cfg.Offline.Enabled {
		return ""
	}
	return fmt.Sprintf("Without fanatics.jwks_url, anyone can spend the offline caps ($%s at a lane) with made-up codes during an outage. "+
		"Ask Fanatics for that address, or lower the caps.", cfg.Offline.MaxTotal)
}
