package main

import (
	"cmp"
	"fmt"
	"strings"

	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/shared/warning"
)

var reasonHeadings = map[sale.ReasonGroup]string{
	sale.GroupDecline:  "Reasons for a decline",
	sale.GroupOffline:  "Reasons for a decline while offline",
	sale.GroupRequest:  "Reasons for refusing a request",
	sale.GroupHub:      "Reasons that involve a hub",
	sale.GroupWriteOff: "Reasons for giving up a collection",
}

func codeLists() string {
	var out strings.Builder
	writeWarnings(&out, "Warnings of a lane", warning.Lane)
	writeWarnings(&out, "Warnings of a hub", warning.Hub)
	writeWarnings(&out, "Warnings that a hub adds to a lane", warning.HubAboutLane)
	writeReasons(&out)
	return out.String() + "\n"
}

func writeWarnings(out *strings.Builder, heading string, source warning.Source) {
	fmt.Fprintf(out, "\n## %s\n\n", heading)
	for _, spec := range warning.Specs(source) {
		fmt.Fprintf(out, "- `%s` (%s) %s\n", spec.Code, spec.Severity, escapeCell.Replace(spec.Text))
	}
}

// writeReasons writes a list for each group, in the order in which the groups first appear in the declarations.
func writeReasons(out *strings.Builder) {
	var groups []sale.ReasonGroup
	byGroup := map[sale.ReasonGroup][]sale.ReasonSpec{}
	for _, spec := range sale.Reasons() {
		if byGroup[spec.Group] == nil {
			groups = append(groups, spec.Group)
		}
		byGroup[spec.Group] = append(byGroup[spec.Group], spec)
	}
	for _, group := range groups {
		fmt.Fprintf(out, "\n## %s\n\n", cmp.Or(reasonHeadings[group], "Other reasons"))
		for _, spec := range byGroup[group] {
			status := ""
			if spec.Status != 0 {
				status = fmt.Sprintf(" (%d)", spec.Status)
			}
			fmt.Fprintf(out, "- `%s`%s %s\n", spec.Code, status, escapeCell.Replace(spec.Text))
		}
	}
}

func startTable(out *strings.Builder, heading string, columns ...string) {
	fmt.Fprintf(out, "\n## %s\n\n", heading)
	writeRow(out, columns...)
	out.WriteString(strings.Repeat("|---", len(columns)) + "|\n")
}

// escapeCell keeps Markdown from reading a bar as the end of a cell, or two dollar signs as a formula.
var escapeCell = strings.NewReplacer("|", `\|`, "$", `\$`)

func writeRow(out *strings.Builder, cells ...string) {
	for _, cell := range cells {
		fmt.Fprintf(out, "| %s ", escapeCell.Replace(cell))
	}
	out.WriteString("|\n")
}
