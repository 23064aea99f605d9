package daemon

import (
	"cmp"
	"context"
	"log/slog"

	"fancash-kiosk/internal/kiosk/follow"
	"fancash-kiosk/internal/kiosk/laneparts"
	"fancash-kiosk/internal/shared/service"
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

// newFollower makes the part that applies the hub's settings. secret is the client secret that the lane starts with.
func (d *Daemon) newFollower(secret redeem.Secret) *follow.Follower {
	ownSecret := secret
	if settings.Own(d.Config()) != d.Config() {
		ownSecret, _ = settings.Own(d.Config()).ClientSecret() // empty at a lane that holds none
	}
	apply := func(ctx context.Context, cfg *settings.Config, untried bool) error {
		return d.lane.Reconfigure(ctx, laneparts.Change{
			Kiosk: kioskOptions(cfg, d.log), Fanatics: service.FanaticsOptions(cfg, settings.SecretOf(cfg, ownSecret)),
			Untried: untried, Done: func() { d.SetConfig(cfg) },
		})
	}
	return follow.New(follow.Options{Config: d.Config, HasSecret: secret != "", Apply: apply, Changed: func() { d.Hub.StatusChanged() }, Logger: cmp.Or(d.log, slog.Default())})
}
