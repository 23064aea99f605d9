package main

// This file copies into the English catalogue the declared texts that a cashier or a customer can see.
// The test in internal/shared/language then asks each other language for them.

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/shared/language"
	"fancash-kiosk/internal/shared/warning"
)

// declaredSections are the catalogue's generated sections, in their order.
var declaredSections = []string{"reason", "question", "remedy", "warning_lead", "warning"}

// cashierRefusals are the reasons, beside the declines, with which the routes of the cashier's screen
// refuse a request. The screen shows any other in English.
var cashierRefusals = []sale.ReasonCode{
	sale.ReasonBadAmount, sale.ReasonBadRequest, sale.ReasonLaneBusy, sale.ReasonNotOwnSale, sale.ReasonTooLateToCancel,
	sale.ReasonSaleChanged, sale.ReasonNotAdopted, sale.ReasonNoPrinter, sale.ReasonPrinterFailed, sale.ReasonStopping,
	sale.ReasonBusy, sale.ReasonInternal, sale.ReasonLaneMovedOn, sale.ReasonNoManagerPIN, sale.ReasonManagerNeeded,
	sale.ReasonWrongPIN, sale.ReasonLockedOut, sale.ReasonBadStaffFile,
}

// notOnBanners are the warnings whose text the cashier never sees. A stopped daemon
// serves no screen, and the screen has its own words for an outage.
var notOnBanners = []warning.Code{warning.DaemonStopped.Code, warning.LinkDown.Code}

// warningPlaceholder stands for a value that the screen is not sent, so a translation must do without it.
var warningPlaceholder = regexp.MustCompile(`\{[a-z ]+\}`)

func declaredTexts() string {
	lines := map[string]string{}
	add := func(section, code, text string) {
		if text != "" {
			lines[section] += fmt.Sprintf("%s = %q\n", code, text)
		}
	}
	for _, spec := range sale.Reasons() {
		if spec.Group == sale.GroupDecline || spec.Group == sale.GroupOffline || slices.Contains(cashierRefusals, spec.Code) {
			add("reason", string(spec.Code), spec.Text)
		}
		add("question", string(spec.Code), spec.Question)
		add("remedy", string(spec.Code), spec.ForCustomer)
	}
	done := slices.Clone(notOnBanners)
	for _, spec := range warning.Specs(warning.Lane) {
		if spec.Severity == warning.Notice || slices.Contains(done, spec.Code) {
			continue
		}
		done = append(done, spec.Code)
		if spec.Banner == (warning.Banner{}) {
			spec.Banner.Message = warningPlaceholder.ReplaceAllString(spec.Text, "…")
		}
		add("warning_lead", string(spec.Code), spec.Banner.Lead)
		add("warning", string(spec.Code), spec.Banner.Message)
	}
	var out strings.Builder
	for _, section := range declaredSections {
		fmt.Fprintf(&out, "[%s]\n%s\n", section, lines[section])
	}
	return out.String()
}

// textKeys are the keys of the English catalogue that the screens name in their code.
func textKeys() codeSet {
	set := codeSet{name: "TextKey"}
	for _, key := range slices.Sorted(maps.Keys(language.Catalogues()[language.English])) {
		section, _, _ := strings.Cut(string(key), ".")
		if section != "receipt" && !slices.Contains(declaredSections, section) {
			set.codes = append(set.codes, code{value: string(key)})
		}
	}
	return set
}
