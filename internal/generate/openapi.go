package main

import (
	"fmt"
	"strings"

	"fancash-kiosk/internal/shared/warning"
)

func laneSchemas() string {
	return schema(reasonCodes()) + schema(warningCodes(warning.Lane)) + schema(stepKinds())
}

// hubSchemas has the lanes' warnings too, because the list of lanes shows them.
// The hub's file takes the reasons and the step kinds from the lane's file.
func hubSchemas() string { return schema(warningCodes(everySource)) }

// schema lists the codes under x-extensible-enum. With enum, a till's generated client would refuse a new code.
func schema(set codeSet) string {
	var out strings.Builder
	fmt.Fprintf(&out, "    %[1]s:\n      title: %[1]s\n      type: string\n", set.name)
	fmt.Fprintf(&out, "      description: %q\n", set.description+" Each code is stable. Later releases add more, so accept one that is not listed.")
	out.WriteString("      x-extensible-enum:\n")
	for _, code := range set.codes {
		fmt.Fprintf(&out, "        - %s # %s\n", code.value, code.meaning)
	}
	return out.String()
}
