package redeem

import (
	"cmp"
	"log/slog"
	"time"

	"fancash-kiosk/internal/core/lane"
	"fancash-kiosk/internal/core/link"
	"fancash-kiosk/internal/core/offline"
	"fancash-kiosk/internal/core/sale"
)

// Options are a kiosk's settings. A zero duration takes the default.
type Options struct {
	Site, Lane string
	Offline    OfflinePolicy

	HoldWait      time.Duration // how long the cashier waits for a hold: 3 s
	ScanLifetime  time.Duration // how long a scan waits for an amount: 45 s
	SaleLifetime  time.Duration // how long an amount waits for a scan: 2 min
	RepeatWindow  time.Duration // how long a phone must go unread before it can pay again: 3 s
	CancelWindow  time.Duration // how long after its outcome a sale can be cancelled: 15 min
	CallTimeout   time.Duration // how long the cashier waits for each call, if the sale cannot be taken offline: 10 s
	ProbeInterval time.Duration // how often a working link is checked: 10 s
	Retention     time.Duration // how long settled sales are kept: for ever

	// FreshScans makes every sale without a code wait for a showing after it.
	FreshScans bool

	// ResendRefunds allows a refund with an unknown result to be sent again.
	// That is safe only if Fanatics rejects a repeated refund.
	ResendRefunds bool

	WallClock func() time.Time // time.Now; lengths of time never depend on it
	Logger    *slog.Logger
}

func (o Options) withDefaults() Options {
	o.HoldWait = cmp.Or(o.HoldWait, lane.DefaultHoldWait)
	o.ScanLifetime = cmp.Or(o.ScanLifetime, lane.DefaultScanLifetime)
	o.SaleLifetime = cmp.Or(o.SaleLifetime, lane.DefaultSaleLifetime)
	o.RepeatWindow = cmp.Or(o.RepeatWindow, lane.DefaultRepeatWindow)
	o.CancelWindow = cmp.Or(o.CancelWindow, sale.DefaultCancelWindow)
	o.ProbeInterval = cmp.Or(o.ProbeInterval, link.DefaultProbeInterval)
	o.Offline.MinValidity = cmp.Or(o.Offline.MinValidity, offline.DefaultMinValidity)
	o.CallTimeout = cmp.Or(o.CallTimeout, link.DefaultCallTimeout)
	o.Offline.LossWindow = cmp.Or(o.Offline.LossWindow, offline.DefaultLossWindow)
	o.Logger = cmp.Or(o.Logger, slog.New(slog.DiscardHandler))
	if o.WallClock == nil {
		o.WallClock = time.Now
	}
	return o
}
