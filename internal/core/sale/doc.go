// Package sale holds the rules of a sale: its facts (sale.go), the call that
// comes next (plan.go), what an answer proves (result.go), where the money is
// (settlement.go) and what a manager must look at (concern.go).
//
// It uses no lock, timer or socket. The time and Fanatics' answers come in as
// arguments, so the same input always gives the same sale.
//
// Package redeem publishes [Sale] and several other types, and an exported
// method on them can never be removed. So helpers for the kiosk's own use are
// functions, or methods of [Edit], which is not published.
package sale
