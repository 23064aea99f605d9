package certify

// Verdict is what the trial showed of an assumption.
type Verdict string

// The verdicts.
const (
	Confirmed   Verdict = "confirmed"
	Refuted     Verdict = "refuted"
	NotTestable Verdict = "not testable"
)

// Assumption is one thing that the vendor does not document.
type Assumption struct {
	ID    string `json:"id"`
	Claim string `json:"claim"`
	// Vital says that the kiosk is safe only if the assumption is true. For each of the others, the kiosk
	// has a slower or more cautious way.
	Vital   bool    `json:"vital"`
	Verdict Verdict `json:"verdict"`
	Note    string  `json:"note,omitempty"`
}

const notReached = "the trial did not get this far"

// assumptions is the table in docs/fanatics.md, in its order.
func assumptions() []Assumption {
	const vital, useful = true, false
	var list []Assumption
	for _, a := range []struct {
		id    string
		vital bool
		claim string
		note  string
	}{
		{"exchange", vital, "The token address exchanges an assertion, with partner_session_id, and the ID token passes our checks", ""},
		{"exchange-again", vital, "One assertion can be exchanged again", ""},
		{"invalid-grant", useful, "A code that is not good is refused with invalid_grant", ""},
		{"code-lifetime", useful, "A code outlasts the longest outage in which sales are taken", "the assertion has no exp"},
		{"refresh", useful, "A refresh token renews the customer's token", "no refresh token was issued"},
		{"server-token", vital, "This client gets a server token", ""},
		{"claims", useful, "The assertion carries sub, iat and exp", ""},
		{"signature", vital, "The keys at jwks_url verify the assertion", "fanatics.jwks_url is not set"},
		{"lookup", vital, "The loyalty address answers a lookup", ""},
		{"probe", vital, "A lookup for nobody gets an answer, not a 5xx", ""},
		{"auth", vital, "auth is a POST of JSON with test_transaction, and its 2xx has a new id and no denial", ""},
		{"lookup-holds", useful, "A lookup leaves held money out", ""},
		{"auth-repeat", vital, "A repeated auth reference is rejected", ""},
		{"auth-repeat-id", useful, "That refusal says duplicate, and carries the first hold's id", ""},
		{"auth-repeat-first", useful, "A repeated reference is noticed before a short balance is", ""},
		{"void", vital, "void is a POST of JSON with test_transaction, and its 2xx has a new id and no denial", ""},
		{"void-repeat", useful, "A repeated void is refused in words that we recognise", ""},
		{"capture", vital, "capture is a POST of JSON, and its 2xx has a new id and no denial", ""},
		{"capture-repeat", vital, "A hold cannot be captured twice", ""},
		{"capture-repeat-words", useful, "That refusal says already captured", ""},
		{"capture-repeat-id", useful, "That refusal carries the capture's id", ""},
		{"void-captured", vital, "A captured hold cannot be voided", ""},
		{"refund", vital, "refund is a POST of JSON that takes a server token, a part and a reason of 32 characters, and its 2xx has a new id and no denial", ""},
		{"refund-repeat", useful, "A repeated refund is rejected", ""},
		{"trace-id", useful, "A refusal carries a trace id in rc", ""},
		{"envelope", useful, "A refusal has a shape that tells it from a gateway's", ""},
		{"insufficient-funds", useful, "We recognise the refusal for insufficient funds", "it would take a hold above the whole balance"},
		{"lifetimes", useful, "Holds outlast an outage", "it takes waiting; ask Fanatics"},
		{"rate-limits", useful, "A 429 means that the call did nothing", "it would take a flood of calls; ask Fanatics"},
	} {
		if a.note == "" {
			a.note = notReached
		}
		list = append(list, Assumption{a.id, a.claim, a.vital, NotTestable, a.note})
	}
	return list
}
