// Package warning declares every warning of a lane or a hub. warnings.go has the declarations.
package warning

import (
	"fmt"
	"regexp"
	"slices"
)

// Warning is something wrong, in plain words and with its remedy.
type Warning struct {
	Code     Code     `json:"code"`
	Severity Severity `json:"severity"`
	Message  string   `json:"message"`
}

// Code is the stable name of a kind of warning.
type Code string

// Severity is how soon somebody must act.
type Severity string

// The severities.
const (
	Critical Severity = "critical" // a lane cannot sell
	Degraded Severity = "warning"  // sales go on, but something that they use is not working
	Notice   Severity = "notice"   // for the manager or the technician; the cashier does not see it
)

// Source says which program raises a warning, and so which status has it. Sources combine with |.
type Source int

// The sources.
const (
	Lane         Source = 1 << iota // in a lane's status
	Hub                             // in the hub's status
	HubAboutLane                    // added by the hub to a lane's entry in its list of lanes
)

// Spec is the declaration of one warning.
//
// Several declarations share a code if their severity or their text differs.
// Those with the same source must agree on the rest, because a status carries only the code.
type Spec struct {
	Code     Code
	Severity Severity
	RaisedBy Source
	// Title is a few words, which fit on a lane's card on the hub's board.
	Title string
	// Text is the message, with the remedy. [Spec.With] fills each {placeholder}.
	Text string
	// Doctor is how doctor reports the warning. A warning of [HubAboutLane] needs none.
	Doctor Doctor
	// Banner replaces the message on the cashier's screen. It is optional.
	Banner Banner
	// StaysAtLane keeps the warning out of the lane's reports to its hub.
	StaysAtLane bool
}

// Doctor says how the doctor command reports a warning.
type Doctor struct {
	Check string // the name of the check
	Fails bool   // the verdict is FAIL, and not warn
	Text  string // replaces the message, if set; {message} stands for the message
}

// Banner is a short text for the cashier, who has no use for a long cause.
type Banner struct {
	Lead    string
	Message string
}

// declared is filled as the program starts, and only read afterwards.
var declared []Spec

func declare(spec Spec) Spec {
	declared = append(declared, spec)
	return spec
}

// Specs lists the declarations of the given sources, in the order of warnings.go.
func Specs(sources Source) []Spec {
	return slices.DeleteFunc(slices.Clone(declared), func(spec Spec) bool { return spec.RaisedBy&sources == 0 })
}

// Codes lists each code of the given sources once.
func Codes(sources Source) (codes []Code) {
	for _, spec := range Specs(sources) {
		if !slices.Contains(codes, spec.Code) {
			codes = append(codes, spec.Code)
		}
	}
	return codes
}

// SpecOf gives the first declaration of a code. A code that only a newer release knows gets an empty one.
func SpecOf(sources Source, code Code) Spec {
	for _, spec := range declared {
		if spec.Code == code && spec.RaisedBy&sources != 0 {
			return spec
		}
	}
	return Spec{Code: code}
}

var placeholder = regexp.MustCompile(`\{[a-z ]+\}`)

// With makes the warning. The values fill the text's placeholders, in order.
func (s Spec) With(values ...any) Warning {
	message := placeholder.ReplaceAllStringFunc(s.Text, func(name string) string {
		if len(values) == 0 {
			return name
		}
		value := values[0]
		values = values[1:]
		return fmt.Sprint(value)
	})
	return Warning{Code: s.Code, Severity: s.Severity, Message: message}
}

// List collects the warnings of one status.
type List []Warning

// AddIf adds a warning if its condition holds. The values are those of [Spec.With].
func (l *List) AddIf(condition bool, spec Spec, values ...any) {
	if condition {
		*l = append(*l, spec.With(values...))
	}
}
