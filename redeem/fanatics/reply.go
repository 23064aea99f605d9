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

// reply is a 2xx with JSON, or a 4xx. Gateways, proxies and firewalls answer too, so its content means
// nothing until its shape shows that it is from Fanatics.
type reply struct {
	status  int
	header  http.Header
	body    []byte
	secrets []redeem.Secret
}

// plainID is what may be copied from a reply into the journal and the log.
var plainID = regexp.MustCompile(`^[\w.:=+/@-]{1,128}$`)

func (r reply) fields() (fields map[string]json.RawMessage) {
	_ = json.Unmarshal(r.body, &fields) // a body of another shape has none
	return fields
}

var (
	emptyValue   = regexp.MustCompile(`^(null|false|0|""|\[\s*\]|\{\s*\})?$`)
	successValue = regexp.MustCompile(`(?i)^(|null|true|\{.*|"(ok|success\w*|succeeded|approved|complete\w*|done|authori[sz]ed|held|captured|voided|refunded)")$`)
	failureValue = regexp.MustCompile(`(?i)^(false|"?[45]\d\d"?|"(ko|no|false)")$|nok|fail|declin|denied|reject|refus|error|invalid|insufficient|unsuccess|unauthori|forbid|block|\bnot[\W_]`)
)

// ok reports whether the reply is a 2xx whose body does not report a failure. The vendor documents
// "result" for related calls. The other fields are those in which services commonly report failures.
func (r reply) ok() bool {
	fields := r.fields()
	says := func(name string) string { return strings.ReplaceAll(string(bytes.TrimSpace(fields[name])), "\n", "") }
	denies := func(name string) bool { return failureValue.MatchString(says(name)) }
	return r.status/100 == 2 && successValue.MatchString(says("result")) && emptyValue.MatchString(says("errors")) && emptyValue.MatchString(says("error")) &&
		!slices.ContainsFunc([]string{"status", "state", "outcome", "success", "ok", "approved"}, denies)
}

// inEnvelope reports whether the reply has the shape that the vendor documents for its errors.
func (r reply) inEnvelope() bool {
	var errs []json.RawMessage
	return r.traceID() != "" && (r.id("result") == "nok" || (json.Unmarshal(r.fields()["errors"], &errs) == nil && len(errs) > 0))
}

// shape sums up a reply's form. Two replies that one server gave for one reason have the same shape.
func (r reply) shape() string {
	return fmt.Sprint(r.status, json.Valid(r.body), slices.Sorted(maps.Keys(r.fields())), r.id("error"))
}

// summary gives only the status and a short error code. A message could quote the request, and with it
// a secret.
func (r reply) summary() string {
	summary := fmt.Sprintf("HTTP %d", r.status)
	if code := r.nestedID(maxNesting, "error", "code", "result"); code != "" && len(code) <= 40 {
		summary += " " + code
	}
	return summary
}

// traceID is the id that Fanatics support asks for (documented for v2 calls, assumed for v1).
func (r reply) traceID() string { return r.id("rc") }

// id returns the first of the named top-level fields that holds a usable id.
func (r reply) id(names ...string) string {
	fields := r.fields()
	for _, name := range names {
		if id := r.usableID(fields[name]); id != "" {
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

func (r reply) usableID(value json.RawMessage) string {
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
