// Package simulation runs the real kiosk, Fanatics client and journal against
// the sandbox on a simulated clock, through every fault that we can think of.
// A run is a function of its seed, so a failure replays:
//
//	go test ./test/simulation -run 'TestSimulation$' -v -seed 17
//
// With a hub or a flipped bit the replay may not be exact.
//
// # Lanes alone
//
// Each seed is a world of two lanes that share seven customers for about 100 sales. Odd seeds get the kind sandbox.
//
//   - People know which sale they agreed to. They check balances and leave, show old or forged codes, push in, and leave the phone
//     lying. Tills ring sales up again, cancel and refund. Reads pass the real repeat filter; no frames or keystrokes are simulated.
//   - The network loses requests and replies, delivers them twice or 90 s late, and flaps. A middlebox answers any status with a misleading body.
//   - Fanatics expires tokens, holds and codes, and fails for one call at a time. Balances change elsewhere.
//   - The machine's clock jumps, its writes fail, and it crashes before and after any write or request. A crash stops a process, not a disk.
//   - One seed in eight has real journals. An image of one is later cloned, restored, or restored with a bit flipped.
//
// The judge checks the promises of docs/money.md against the ledger and against what each cashier was told. It also records each
// customer's money as each call arrives. From that it checks that no hold of ours made a sale short, that no hold is flagged which
// Fanatics clearly refused, that refunds pause after an unknown result, and that the balance proves none that was not paid.
//
// # A venue
//
// TestVenue has three such lanes and one or two hub processes. It adds partitions, returns at other lanes, mistyped sale ids, reused refund
// keys, a manager at the hub, and leases that end at any point of a call. A tech renames lanes, swaps their names and puts them in test mode.
// Each seed has one disaster or none (-disaster): a lane is retired, cloned, copied, revoked, replaced, removed, rejoined or moved to a
// second venue, or the hub is restored.
//
// At the end it refunds a cent of every captured sale, and closes each venue's books. It checks that:
//
//   - no sale is captured twice, and the venue's caps hold at each acceptance;
//   - each captured sale's cent reaches the ledger, and each capture is in one close of its own venue, or else the sale is in review;
//   - a joined lane sends no refund but a cancellation's while its hub is away, and any refund beyond the capture is flagged;
//   - no return that a lane accepted disappears, and after healing the hub's sales equal the lanes'.
//
// Cases beyond the premises in docs/money.md and docs/venue.md are counted by name, as LIMIT. Every lane is of today's release, holds the
// client secret and follows no settings. The hub processes share an SQLite file, so PostgreSQL's locking is left to other tests.
package simulation
