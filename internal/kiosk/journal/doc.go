// Package journal keeps a lane's sales, movements and closes in bbolt.
//
// Beside journal.db, the state folder has journal.key and journal.mark. The key encrypts customers' credentials, and is kept apart
// because bbolt leaves deleted values in its file. The mark has the number of the last commit, which shows when journal.db has been
// swapped for an older copy, and a spare copy of that commit's meta page.
//
// # Format 2
//
//	meta                        format, link, owner, notes, cancelled keys and, in a backup, backup; each as JSON
//	counters                    the last number of each kind
//	sales                       by sequence number: the sale, its sealed credentials, its revision and its booked movements
//	movements, closes, epochs   by number, as JSON
//	balances                    by a customer's hash: their last known balance
//	keys                        idempotency key to sequence number
//	time, refunds, moved        Unix milliseconds, then a number; no body
//	unsettled, attention        sequence number; no body
//	feed                        revision to sequence number
//	search                      sequence number / 64 to those sales' search terms
//
// Numbers are 8 bytes, big-endian. A value is a CRC-32C of the bucket's name (except in meta and sales), the key and the body, and
// then the body. The buckets from keys on are derived. A change to how Settled, NeedsAttention or the folding of texts judges a
// stored sale therefore needs a new format. Format 1 lacks the checksums in its indexes, and is migrated into a new file as by a repair.
//
// Each write of a sale takes the next revision, and each start adds a random epoch to a history of 1,000. An epoch with a revision
// names a write, which a clone or a restored copy does not find in its history.
//
// A movement is written in the commit that first proves it, and a close holds a range of their numbers. No clock can therefore put a
// movement into two closes or none. A movement is never dated before the previous one, unless that date is over an hour in the future.
//
// Package boltfile checks each page before bbolt follows it. It depends on bbolt's page layout, so run its tests when you upgrade bbolt.
// In tests, FANCASH_KIOSK_MACHINE stands in for the machine. test/e2e/testdata has a journal of each format; a new one is made with:
//
//	go test ./test/e2e -run EveryFormat -new-fixture format-N
package journal
