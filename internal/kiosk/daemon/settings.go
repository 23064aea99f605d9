package daemon

import (
	"log/slog"

	"fancash-kiosk/internal/shared/settings"
	"fancash-kiosk/redeem"
	"fancash-kiosk/redeem/fanatics"
)

// SignInLink is where this shop's customers get their code.
func SignInLink(cfg *settings.Config) string {
	return fanatics.SignInLink(cfg.Fanatics.ClientID, cfg.Fanatics.RedirectURI, cfg.Fanatics.CampaignID)
}

func kioskOptions(cfg *settings.Config, log *slog.Logger) redeem.Options {
	return redeem.Options{
		Site: cfg.Site.ID, Lane: cfg.Site.Lane, Offline: cfg.Offline,
		RepeatWindow: cfg.Scanner.RepeatWindow,
		HoldWait:     cfg.Sale.HoldWait, ScanLifetime: cfg.Sale.ScanLifetime, SaleLifetime: cfg.Sale.Lifetime, CancelWindow: cfg.Sale.CancelWindow,
		ProbeInterval: cfg.Fanatics.ProbeInterval, ResendRefunds: cfg.Fanatics.RepeatedRefundsRejected,
		CallTimeout: cfg.Fanatics.Timeout, FreshScans: !cfg.Sale.ScanFirst, Retention: cfg.Retention, Logger: log,
	}
}
