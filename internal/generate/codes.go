package main

import (
	"maps"
	"slices"

	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/shared/warning"
)

const everySource = warning.Lane | warning.Hub | warning.HubAboutLane

// A codeSet is one kind of code, which becomes a schema in OpenAPI and a type in TypeScript.
type codeSet struct {
	name        string
	description string
	codes       []code
}

type code struct{ value, meaning string }

func reasonCodes() codeSet {
	set := codeSet{name: "ReasonCode", description: "Why a sale was declined or a request refused."}
	for _, spec := range sale.Reasons() {
		set.codes = append(set.codes, code{string(spec.Code), spec.Text})
	}
	return set
}

func warningCodes(sources warning.Source) codeSet {
	set := codeSet{name: "WarningCode", description: "What is wrong."}
	for _, value := range warning.Codes(sources) {
		set.codes = append(set.codes, code{string(value), warning.SpecOf(sources, value).Title})
	}
	return set
}

func stepKinds() codeSet {
	set := codeSet{name: "StepKind", description: "What happened in a step of a sale's history. A step that an older release wrote has no kind."}
	texts := sale.StepTexts()
	for _, kind := range slices.Sorted(maps.Keys(texts)) {
		set.codes = append(set.codes, code{string(kind), texts[kind]})
	}
	return set
}
