package venue_test

import (
	"slices"
	"testing"
	"time"

	"fancash-kiosk/internal/hub/database"
	"fancash-kiosk/internal/shared/protocol"
	"fancash-kiosk/internal/shared/settings"
	"fancash-kiosk/internal/standin/stadium"
	kt "fancash-kiosk/internal/testkit/kiosktest"
)

// BenchmarkSettings times a change from the start of the hub's restart until the last of 500 lanes has it in force.
func BenchmarkSettings(b *testing.B) {
	const lanes, newSecret = 500, "the-rotated-secret"
	onEngines(b, func(b *testing.B, h *hub, park *stadium.Stadium, _ database.Options) {
		park.ProbeInterval = time.Minute
		addLanes(b, h, park, lanes)
		measure := func(name string, change func(), has func(*settings.Config) bool) {
			began := time.Now()
			change()
			kt.Eventually(b, "every lane has the change", func() bool {
				return !slices.ContainsFunc(park.Lanes, func(l *stadium.Lane) bool { return !has(l.Config()) })
			})
			b.ReportMetric(time.Since(began).Seconds(), name+"-s")
			h.awaitSettings(protocol.SettingsCurrent, lanes)
		}
		measure("setting", func() { h.change("site.name", "Renamed Park") }, func(cfg *settings.Config) bool { return cfg.Site.Name == "Renamed Park" })
		park.Fanatics.RotateSecret(newSecret)
		measure("secret", func() { h.changeSecret(newSecret) }, func(cfg *settings.Config) bool { return settings.SecretOf(cfg, "own") == newSecret })
		reportMemory(b, h)
	})
}
