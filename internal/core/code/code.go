// Package code reads the text of a FanCash code, and says whose it is.
package code

import (
	"time"

	"fancash-kiosk/internal/core/sale"
)

// Claims is what an assertion says of itself. Any field may be missing.
type Claims struct {
	Subject string
	Expires time.Time
	Issued  time.Time
}

// Code is all that can be told of a code without the network.
type Code struct {
	Payload
	Claims
	Unverified error  // why the assertion cannot be trusted offline
	Customer   string // see [sale.Sale]
}

// Read parses a code's text, and has inspect read its assertion. The error is a [sale.Reason].
func Read(text string, inspect func(sale.Secret) (Claims, error)) (Code, error) {
	payload, err := ParsePayload(text)
	if err != nil {
		return Code{}, err
	}
	c := Code{Payload: payload, Customer: payload.signedPartID()}
	c.Claims, c.Unverified = inspect(payload.Assertion)
	if c.Subject != "" {
		c.Customer = sale.CustomerOf(sale.FanID(c.Subject))
	}
	return c, nil
}
