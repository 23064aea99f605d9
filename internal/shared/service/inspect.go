package service

import (
	"fancash-kiosk/redeem"
	"fancash-kiosk/redeem/fanatics"
)

// InspectUnverified reads what a code says of itself. It needs no settings, so it also serves while a daemon is stopped.
func InspectUnverified(assertion redeem.Secret) (redeem.Claims, error) {
	return fanatics.New(fanatics.Options{}).Inspect(assertion)
}
