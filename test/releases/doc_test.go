// Package releases checks that what was written against a release still works,
// and that what it stored still opens. Each folder in testdata is one release.
//
// A release's folder has program.go, which uses each exported Go name; config.toml and hub.toml, with each key; and surface.txt, with
// a line for each command, flag, route, JSON field, CSV column, metric and fixture. The test checks shapes and not meanings.
// The routes that only the screens call are left out, since they ship with their pages.
//
// # A released lane and today's hub
//
// testdata/protocol-N/exchanges.jsonl holds what two lanes of a release sent to that release's hub, with the replies. The test sends
// the same requests to today's hub, at the recorded times. Each reply must have every recorded field with the same value, apart from
// random ids, tokens and wording. The harsh sandbox's ledger must end with the recorded totals. TLS and the invitation are left out.
//
// To record a new protocol, run a scenario that uses every route on the rig in internal/hub/venue. Delay each request that waits
// for news by 700 ms, so that the fixture depends less on how long the hub's calls take. Write a line, with "at" and "kind", for:
//
//	hub             each request of a lane: lane, path, header, request, status, reply
//	fanatics        each hold and capture of a lane that succeeded: path, request, status, reply
//	refund_at_hub   each refund by a manager at the hub: sale, and a request with key and amount
//	ledger          the sandbox's totals, last: a reply with captures, captured and refunded
package releases
