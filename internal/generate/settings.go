package main

import (
	"cmp"
	"strings"

	"fancash-kiosk/internal/shared/settings"
)

func settingsTables() string {
	var out strings.Builder
	for _, table := range []struct {
		heading       string
		atLane, atHub bool
	}{{"Keys of a lane and a hub", true, true}, {"Keys of a lane alone", true, false}, {"Keys of a hub alone", false, true}} {
		startTable(&out, table.heading, "Key", "Default", "Meaning")
		for _, key := range settings.Keys() {
			if key.AtLane == table.atLane && key.AtHub == table.atHub {
				writeRow(&out, "`"+key.Name+"`", defaultOf(key), key.Meaning)
			}
		}
	}
	return out.String() + "\n"
}

func defaultOf(key settings.Key) string {
	switch {
	case key.Required:
		return "required"
	case key.Default != "":
		return "`" + key.Default + "`"
	}
	return cmp.Or(key.Otherwise, "none")
}
