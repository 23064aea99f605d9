// Package defaults holds the waits that apply where neither the config nor a
// program's options name one.
package defaults

import "time"

// docs/config.md explains each.
const (
	HoldWait      = 3 * time.Second
	ScanLifetime  = 45 * time.Second
	SaleLifetime  = 2 * time.Minute
	CancelWindow  = 15 * time.Minute
	CallTimeout   = 10 * time.Second
	ProbeInterval = 10 * time.Second
	MinValidity   = time.Minute
	LossWindow    = 24 * time.Hour
)
