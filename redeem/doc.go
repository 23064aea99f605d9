// Package redeem turns a customer's code and an amount into a settled sale.
//
// A sale has two facts. Its [Outcome] is what the cashier was told, and is on
// disk before anyone hears it. Its [Settlement] is where the money is. A worker
// moves the money until the two agree; the offline queue, crash recovery, voids
// and retries are all that one loop.
//
// To follow a sale, read lane.go (a code is shown), sell.go (an amount is
// entered), plan.go (which call comes next), worker.go (making it) and
// result.go (what its answer proves).
//
// The package knows neither HTTP nor bbolt. It reaches Fanatics through a
// [Gateway] and the disk through a [Journal].
package redeem
