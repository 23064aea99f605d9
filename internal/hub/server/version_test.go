package server

import "testing"

func TestVersionsAreOrderedAsAptOrdersThem(t *testing.T) {
	oldestFirst := []string{
		"0.0.0+bb88151", "0.0.1~git20260331120000.57.1a2b3c4", "0.0.1~git20260401080000.58.0000000", "0.0.1", "v1.2.0-rc1", "1.2.0~rc2", "1.2.0",
		"1.2.0+git20260331120000.57.1a2b3c4", "1.2.0.1", "1.9.0", "1.10.0", "99999999999999999999999.0",
	}
	for i, a := range oldestFirst {
		for j, b := range oldestFirst {
			if got := isOlder(a, b); got != (i < j) {
				t.Errorf("isOlder(%q, %q) = %v", a, b, got)
			}
		}
		for _, unordered := range []string{"", "dev", "\xff\n"} {
			if isOlder(a, unordered) || isOlder(unordered, a) {
				t.Errorf("%q has an order with %q", unordered, a)
			}
		}
	}
}
