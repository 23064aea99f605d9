package kiosktest

import (
	"cmp"
	"encoding/json"
	"testing"
)

// RecordedBooks reads the gzipped JSON that a release showed for a fixture, as today's release must show it.
//
// One field differs. The first releases gave a refundable of 0.00 until the capture. What a refund could
// take off such a sale was in deductible, or in pending before that field existed.
func RecordedBooks(t *testing.T, path string) (recorded any) {
	Must(t, json.Unmarshal(Unzipped(t, path), &recorded))
	updateRefundable(recorded)
	return recorded
}

func updateRefundable(value any) {
	switch value := value.(type) {
	case []any:
		for _, item := range value {
			updateRefundable(item)
		}
	case map[string]any:
		if value["refundable"] == "0.00" && value["captured"] == "0.00" {
			value["refundable"] = cmp.Or(value["deductible"], value["pending"])
		}
		for _, field := range value {
			updateRefundable(field)
		}
	}
}
