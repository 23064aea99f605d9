// Package redeem turns a customer's code and an amount into a settled sale.
//
// A sale has two facts. Its [Outcome] is what the cashier was told, and is on
// disk before anyone hears it. Its [Settlement] is where the money is. The
// kiosk moves the money until the two agree.
//
// A [Kiosk] only joins the parts under internal/core, each of which owns its
// state: the lane, the link, the offline policy and the settler. The types that
// they share are published in names.go. docs/architecture.md follows one sale
// through them.
//
// The package knows neither HTTP nor bbolt. It reaches Fanatics through a
// [Gateway] and the disk through a [Journal].
package redeem
