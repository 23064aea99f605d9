package books

import (
	"os"
	"strings"
	"time"
)

// ZoneName is the IANA name of a time zone, which a browser needs to show the
// shop's time. Go calls the machine's own zone "Local", so that is looked up.
func ZoneName(zone *time.Location) string {
	name := zone.String()
	if name == "Local" {
		name = "/etc/localtime"
	}
	if !strings.HasPrefix(name, "/") {
		return name
	}
	if target, err := os.Readlink(name); err == nil {
		name = target
	}
	if _, iana, found := strings.Cut(name, "zoneinfo/"); found {
		return iana
	}
	return time.Now().In(zone).Format("-07:00")
}
