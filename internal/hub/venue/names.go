package venue

import "fancash-kiosk/internal/core/daybook"

// SameName compares two names without regard to case, spacing or leading zeros, so "Gate 07" is "gate7".
func SameName(a, b string) bool { return daybook.NameKey(a) == daybook.NameKey(b) }
