// Package sale holds the rules of a sale: its facts (sale.go), the call that
// comes next (plan.go), what an answer proves (result.go), where the money is
// (settlement.go) and what a manager must look at (concern.go).
//
// It reaches no lock, timer or socket. The time and the answers
// come in as arguments, so the same input gives the same sale.
//
// Package redeem publishes [Sale] and its like with all their methods, so what
// is for the kiosk's own use is a function, or a method of [Edit].
package sale
