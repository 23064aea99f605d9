package protocol

import (
	"encoding/base64"
	"encoding/binary"
	"hash/crc32"
	"net"
	"net/url"
	"regexp"
	"strconv"
	"strings"

	"fancash-kiosk/internal/core/sale"
)

// Invitation is all that a lane needs to join.
type Invitation struct {
	Addresses []string // host:port, of hub processes that share one database
	HubKey    KeyHash
	Secret    string
}

const (
	invitationPrefix = "fancash1."
	maxInvitation    = 4096
	maxAddresses     = 8
)

// String encodes the invitation as one word, with a checksum that catches mistakes in copying it.
func (i Invitation) String() string {
	body := []byte(strings.Join(append([]string{string(i.HubKey), i.Secret}, i.Addresses...), " "))
	return invitationPrefix + base64.RawURLEncoding.EncodeToString(binary.BigEndian.AppendUint32(body, crc32.ChecksumIEEE(body)))
}

// notInAnInvitation matches what mail, chat and word processors put in and around a line: breaks, quotes and punctuation.
var notInAnInvitation = regexp.MustCompile(`[^A-Za-z0-9_-]+`)

// typographicDashes are what a word processor makes of hyphens.
var typographicDashes = strings.NewReplacer("\u2014", "--", "\u2013", "-", "\u2011", "-", "\u2010", "-")

// ParseInvitation reads what [Invitation.String] wrote. It ignores all that comes before it, and any character that no invitation has.
func ParseInvitation(text string) (Invitation, error) {
	_, text, found := strings.Cut(strings.Join(strings.Fields(text), ""), invitationPrefix)
	text = notInAnInvitation.ReplaceAllString(typographicDashes.Replace(text), "")
	if !found || len(text) > maxInvitation {
		return Invitation{}, sale.Saying(sale.ReasonBadInvitation, "That is not an invitation, or it is mistyped. Paste the whole line that fancash-hub invite prints; it begins with %q.", invitationPrefix)
	}
	data, err := base64.RawURLEncoding.Strict().DecodeString(text)
	if end := len(data) - crc32.Size; err == nil && end > 0 && crc32.ChecksumIEEE(data[:end]) == binary.BigEndian.Uint32(data[end:]) {
		if parts := strings.Fields(string(data[:end])); len(parts) > 2 {
			return Invitation{parts[2:], KeyHash(parts[0]), parts[1]}, CheckAddresses(parts[2:])
		}
	}
	return Invitation{}, sale.Saying(sale.ReasonBadInvitation, "The invitation is mistyped or cut short. Paste the whole line that fancash-hub invite prints.")
}

// CheckAddresses refuses a list that is too long, or has an address that a lane could not dial.
func CheckAddresses(addresses []string) error {
	if len(addresses) > maxAddresses {
		return sale.Saying(sale.ReasonBadRequest, "A hub can have at most %d addresses.", maxAddresses)
	}
	for _, address := range addresses {
		host, port, splitErr := net.SplitHostPort(address)
		number, _ := strconv.ParseUint(port, 10, 16) // after an error, number fails the checks below
		parsed, err := url.Parse("https://" + address)
		validHost := splitErr == nil && err == nil && parsed.Host == address && host != "" && len(host) <= 253
		validPort := number != 0 && strconv.FormatUint(number, 10) == port
		if !validHost || !validPort {
			return sale.Saying(sale.ReasonBadRequest, "%.80q is not an address that a lane can dial. Write it as host:port, like 10.0.0.5:8443.", address)
		}
	}
	return nil
}
