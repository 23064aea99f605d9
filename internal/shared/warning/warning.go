// Package warning has the form of a warning, and those that a lane and a hub both raise.
package warning

import (
	"fmt"
	"time"

	"fancash-kiosk/internal/base/disk"
	"fancash-kiosk/internal/shared/settings"
)

// Warning is something wrong, in plain words and with its remedy.
type Warning struct {
	Code     Code     `json:"code"`
	Severity Severity `json:"severity"`
	Message  string   `json:"message"`
}

// Severity is how soon somebody must act.
type Severity string

// The severities.
const (
	Critical Severity = "critical" // the lane cannot sell
	Degraded Severity = "warning"  // it sells, with a handicap
	Notice   Severity = "notice"   // for the manager or the tech, not the cashier
)

// Code names a kind of warning.
type Code string

// The warnings that this package words.
const (
	ClockWrong Code = "clock_wrong"
	DiskLow    Code = "disk_low"
)

// lowDisk is room for some 50,000 more sales.
const lowDisk = 100 << 20

// Clock words a clock that is ahead by drift, unless that is zero.
func Clock(drift time.Duration) (Warning, bool) {
	direction := "ahead"
	if drift < 0 {
		direction = "behind"
	}
	return Warning{ClockWrong, Notice, fmt.Sprintf(
		"This machine's clock is %v %s. Sales are dated correctly as far as can be known, but TLS may fail. Turn on network time: sudo timedatectl set-ntp true",
		drift.Abs().Round(time.Minute), direction)}, drift != 0
}

// ForgeryRisk words what a config without signing keys allows, or is empty.
func ForgeryRisk(cfg *settings.Config) string {
	if cfg.Fanatics.JWKSURL != "" || !cfg.Offline.Enabled {
		return ""
	}
	return fmt.Sprintf("Without fanatics.jwks_url, anyone can spend the offline caps ($%s at a lane) with made-up codes during an outage. "+
		"Ask Fanatics for that address, or lower the caps.", cfg.Offline.MaxTotal)
}

// Disk words a disk that is nearly full.
func Disk(dir string) (Warning, bool) {
	free, err := disk.FreeSpace(dir)
	return Warning{DiskLow, Degraded, fmt.Sprintf(
		"The disk has only %d MB left, and no sale can be recorded once it is full. Free some space.", free>>20)}, err == nil && free < lowDisk
}
