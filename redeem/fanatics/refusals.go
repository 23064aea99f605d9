package fanatics

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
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
// assumed. Patterns see the reply's text in lower case with "_" and "-" as
// spaces, and the first match counts. What matches nothing is unexplained,
// which is always safe.
var (
	tokenRefusals = []phrase{
		{redeem.RefusedCredentials, regexp.MustCompile(`invalid client|client secret|client authentication|redirect ur[il]`)},
		{refusedGrantType, regexp.MustCompile(`unauthorized client|unsupported grant type|invalid scope`)},
		{redeem.RefusedAssertion, regexp.MustCompile(`invalid grant|assertion|expired`)},
	}
	loyaltyRefusals = []phrase{
		// "Captured or voided" does not say which.
		{redeem.RefusedUnexplained, regexp.MustCompile(`captured,? or|or (already )?captured|not (yet |already )?(been )?captured`)},
		{redeem.RefusedCaptured, regexp.MustCompile(`already (been )?captured`)},
		{redeem.RefusedToken, regexp.MustCompile(`(invalid|expired) (access )?token|token (has |is )?(expired|invalid)|insufficient scope`)},
		{redeem.RefusedHoldGone, regexp.MustCompile(`(hold|auth|authori[sz]ation) (has |is |was )?(been )?(expired|voided)|already (been )?voided`)},
		{redeem.RefusedDuplicate, regexp.MustCompile(`duplicate|already (been )?(exists|used|in use|seen|processed)|reference.{0,20} (repeated|reused|unique)`)},
		{redeem.RefusedFunds, regexp.MustCompile(`insufficient`)},
		{redeem.RefusedUnverified, regexp.MustCompile(`not linked|unlinked|not verified|unverified`)},
	}
)

// refusedGrantType says that our credentials are good, but not for this grant.
const refusedGrantType redeem.RefusalKind = "grant not allowed for this client"

var (
	separators = strings.NewReplacer("_", " ", "-", " ")
	// plainID is what may be copied from a reply into the journal and the log.
	plainID = regexp.MustCompile(`^[\w.:=+/@-]{1,128}$`)
)

// refusal explains a 4xx. Of the reply's text it keeps only a short error
// code, since a message may quote the request and so a secret.
func (r reply) refusal(table []phrase, unauthorized redeem.RefusalKind) *redeem.Refusal {
	refusal := &redeem.Refusal{Kind: redeem.RefusedUnexplained, Detail: fmt.Sprintf("HTTP %d", r.status), TraceID: r.traceID()}
	if code := r.nestedID(maxNesting, "error", "code"); code != "" && len(code) <= 40 {
		refusal.Detail += " " + code
	}
	text := separators.Replace(strings.ToLower(string(r.body)))
	if i := slices.IndexFunc(table, func(p phrase) bool { return p.pattern.MatchString(text) }); i >= 0 {
		refusal.Kind = table[i].kind
	} else if r.status == http.StatusUnauthorized {
		refusal.Kind = unauthorized
	}
	return refusal
}

// traceID is the id that Fanatics support asks for (documented for v2 calls, assumed for v1).
func (r reply) traceID() string { return r.id("rc") }

// id returns the first of the named top-level fields that holds a usable id.
func (r reply) id(names ...string) string {
	var fields map[string]json.RawMessage
	_ = json.Unmarshal(r.body, &fields) // a body of another shape has no id
	for _, name := range names {
		if id := r.usable(fields[name]); id != "" {
			return id
		}
	}
	return ""
}

// maxNesting reaches errors[0].details.id, and bounds the work on any reply.
const maxNesting = 3

// nestedID is id, but also looks inside lists and objects.
func (r reply) nestedID(depth int, names ...string) string {
	if id := r.id(names...); id != "" || depth == 0 {
		return id
	}
	var children []json.RawMessage
	var fields map[string]json.RawMessage
	if json.Unmarshal(r.body, &children) != nil && json.Unmarshal(r.body, &fields) == nil {
		for _, name := range slices.Sorted(maps.Keys(fields)) {
			children = append(children, fields[name])
		}
	}
	for _, child := range children {
		if id := (reply{body: child, secrets: r.secrets}).nestedID(depth-1, names...); id != "" {
			return id
		}
	}
	return ""
}

func (r reply) usable(value json.RawMessage) string {
	var id string
	if json.Unmarshal(value, &id) != nil {
		if len(bytes.Trim(value, "0123456789")) > 0 {
			return ""
		}
		id = string(value)
	}
	quotesSecret := func(s redeem.Secret) bool { return len(s) >= 4 && strings.Contains(id, string(s)) }
	if !plainID.MatchString(id) || slices.ContainsFunc(r.secrets, quotesSecret) {
		return ""
	}
	return id
}
