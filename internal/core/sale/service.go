package sale

// Service says which Fanatics a sale was made with. It is zero in a sale of an
// older release, and in one whose gateway does not tell.
type Service struct {
	ID   ServiceID `json:"id,omitempty"`
	Mode Mode      `json:"mode,omitempty"`
}

// ServiceID is a digest of the loyalty service's address and the client's id. Together they name one ledger.
type ServiceID string

// Mode says whether calls are marked as tests. All calls of a sale use the mode that it was made in.
type Mode string

// The modes.
const (
	ModeLive Mode = "live"
	ModeTest Mode = "test"
)

// ModeOf gives the mode for a value of fanatics.test_transactions.
func ModeOf(testTransactions bool) Mode {
	if testTransactions {
		return ModeTest
	}
	return ModeLive
}
