package fanatics

import (
	"net/http"
	"regexp"
	"slices"
	"strings"

	"fancash-kiosk/redeem"
)

type phrase struct {
	kind    redeem.RefusalKind
	pattern *regexp.Regexp
}

// The vendor does not document the wording of its refusals, so both tables are
// assumed. They are applied only to a reply in Fanatics' own shape. Patterns see
// its text in lower case with "_" and "-" as spaces, and the first match counts.
// What matches nothing is unexplained, which is always safe.
var (
	tokenRefusals = []phrase{
		{redeem.RefusedCredentials, regexp.MustCompile(`invalid client|client secret|client authentication|redirect ur[il]`)},
		{refusedGrantType, regexp.MustCompile(`unauthorized client|unsupported grant type|invalid scope`)},
		{redeem.RefusedAssertion, regexp.MustCompile(`invalid grant`)},
	}
	loyaltyRefusals = []phrase{
		// "Captured or voided" does not say which.
		{redeem.RefusedUnexplained, regexp.MustCompile(`captured,? or|or (already )?captured|not (yet |already )?(been )?captured`)},
		{redeem.RefusedCaptured, regexp.MustCompile(`already (been )?captured`)},
		{redeem.RefusedToken, regexp.MustCompile(`(invalid|expired) (access )?token|token (has |is )?(expired|invalid)|insufficient (scope|permission)`)},
		{redeem.RefusedHoldGone, regexp.MustCompile(`(hold|auth|authori[sz]ation) (has |is |was )?(been )?(expired|voided)|already (been )?voided`)},
		{redeem.RefusedDuplicate, regexp.MustCompile(`duplicate|already (been )?(exists|used|in use|seen|processed)|reference.{0,20} (repeated|reused|unique)`)},
		{redeem.RefusedFunds, regexp.MustCompile(`(insufficient|not enough) (\w+ )?(funds|balance|fancash)`)},
		{redeem.RefusedUnverified, regexp.MustCompile(`not linked|unlinked|not verified|unverified`)},
		{redeem.RefusedAccount, regexp.MustCompile(
			`(account|customer|user|member|fan) (is |was |has been )?(not found|closed|suspended|disabled)|(no such|unknown) (account|customer|user|member|fan)`)},
	}
	// oauthErrors are those of RFC 6749, section 5.2.
	oauthErrors = []string{"invalid_request", "invalid_client", "invalid_grant", "unauthorized_client", "unsupported_grant_type", "invalid_scope"}
)

// refusedGrantType says that our credentials are good, but not for this grant.
const refusedGrantType redeem.RefusalKind = "grant not allowed for this client"

var separators = strings.NewReplacer("_", " ", "-", " ")

// refusal turns a reply into a refusal. It matches the wording against the table only if theirs says
// that the reply is from Fanatics.
func (r reply) refusal(table []phrase, theirs bool) *redeem.Refusal {
	refusal := &redeem.Refusal{
		Kind: redeem.RefusedUnexplained, Detail: r.summary(), TraceID: r.traceID(), TraceTime: r.id("timestamp"), Anonymous: !theirs,
	}
	text := separators.Replace(strings.ToLower(string(r.body)))
	if i := slices.IndexFunc(table, func(p phrase) bool { return p.pattern.MatchString(text) }); i >= 0 && theirs {
		refusal.Kind = table[i].kind
	}
	return refusal
}

func (r reply) tokenRefusal() *redeem.Refusal {
	return r.refusal(tokenRefusals, r.inEnvelope() || (r.status/100 == 4 && slices.Contains(oauthErrors, strings.ToLower(r.id("error")))))
}

// loyaltyRefusal reads the refusal of a call that moves money, or of a lookup if move is zero. Besides
// the envelope, a reply counts as Fanatics' if it has an id that we did not send, under one of the
// vendor's field names.
func (r reply) loyaltyRefusal(move redeem.Movement) *redeem.Refusal {
	refusal := r.refusal(loyaltyRefusals, r.inEnvelope() || r.newID(move, maxNesting, "auth_transaction_id", "capture_transaction_id") != "")
	if r.status == http.StatusUnauthorized { // documented for a missing scope too, however it is worded
		refusal.Kind = redeem.RefusedToken
	}
	op := move.Op
	switch {
	case refusal.Kind == redeem.RefusedCaptured:
		op = redeem.OpCapture
	case refusal.Kind == redeem.RefusedDuplicate:
	case refusal.Kind == redeem.RefusedUnexplained && !refusal.Anonymous && op == redeem.OpAuth && r.status == http.StatusConflict:
		// Treating this as a duplicate is safe without the wording: if the id is no hold, its capture will be
		// refused.
	default:
		return refusal
	}
	refusal.FirstID = r.newID(move, maxNesting, append(idFields(op), "original_transaction_id", "existing_transaction_id")...)
	return refusal
}

// idFields are where a reply is assumed to have its id. txn_id is documented for sister calls.
func idFields(op redeem.Operation) []string {
	return []string{string(op) + "_transaction_id", "transaction_id", "txn_id"}
}

// newID finds an id that does not merely echo our request.
func (r reply) newID(move redeem.Movement, depth int, names ...string) string {
	for _, name := range names {
		if id := r.nestedID(depth, name); id != "" && id != move.Target && id != move.Reference && id != string(move.Fan) {
			return id
		}
	}
	return ""
}
