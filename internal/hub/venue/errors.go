package venue

import (
	"context"
	"errors"
	"fmt"

	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/hub/database"
)

// Explain turns a failure of the database into a reason that a person can act
// on. It returns a reason, or a cancellation, unchanged.
func Explain(err error) error {
	if err == nil || errors.As(err, new(sale.Reason)) || errors.Is(err, context.Canceled) {
		return err
	}
	return sale.Saying(sale.ReasonHubDatabaseFailed, "The hub cannot use its database (%s). Lanes go on selling and keep their sales. %s",
		database.Describe(err), database.Remedy(err))
}

// failed adds what was being done to an error. It returns nil or a reason
// unchanged, because a reason is already a whole message for a person.
func failed(doing string, err error) error {
	if err == nil || errors.As(err, new(sale.Reason)) {
		return err
	}
	return fmt.Errorf("%s: %w", doing, err)
}
