package fanatics

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"io"
	"net"
	"net/http"
	"strconv"
	"strings"
	"syscall"
	"time"

	"fancash-kiosk/redeem"
)

// maxRetryAfter caps Retry-After, so that a bad header cannot park the queue for a day.
const maxRetryAfter = 15 * time.Second

// networkCause describes a failure to get a response. It never quotes the error, which can hold an
// address with a customer's id, or bytes of the response.
func networkCause(err error) string {
	if invalid, ok := errors.AsType[x509.CertificateInvalidError](err); ok && invalid.Reason == x509.Expired {
		return "TLS failed: the certificate is not valid on this date; check this machine's clock"
	}
	if _, ok := errors.AsType[*net.DNSError](err); ok {
		return "the DNS lookup failed; check the network and the Fanatics addresses"
	}
	if reason, ok := errors.AsType[redeem.Reason](err); ok { // our own words, from the hub that relays a lane's token requests
		return "this lane gets its tokens through its hub. " + strings.TrimSuffix(reason.Message, ".")
	}
	netErr, isNetErr := errors.AsType[net.Error](err)
	switch {
	case isTLSFailure(err):
		return "TLS failed: the certificate is not trusted for this address; a captive portal or a proxy may be in the way"
	case errors.Is(err, context.Canceled):
		return "the call was cut short"
	case isNetErr && netErr.Timeout(), errors.Is(err, context.DeadlineExceeded):
		return "the call timed out"
	case errors.Is(err, syscall.ECONNREFUSED):
		return "the connection was refused"
	case errors.Is(err, syscall.ENETUNREACH), errors.Is(err, syscall.EHOSTUNREACH):
		return "there is no route to Fanatics; check the cable or the Wi-Fi"
	case errors.Is(err, syscall.ECONNRESET), errors.Is(err, io.EOF), errors.Is(err, io.ErrUnexpectedEOF):
		return "the connection was dropped"
	}
	return "the connection failed"
}

func isTLSFailure(err error) bool {
	return errors.As(err, new(*tls.CertificateVerificationError)) || errors.As(err, new(tls.RecordHeaderError)) ||
		errors.Is(err, http.ErrSchemeMismatch)
}

func retryAfter(resp *http.Response) time.Duration {
	if resp == nil {
		return 0
	}
	value := resp.Header.Get("Retry-After")
	if seconds, err := strconv.ParseUint(value, 10, 32); err == nil {
		return min(maxRetryAfter, time.Duration(seconds)*time.Second)
	}
	until, err := http.ParseTime(value)
	if err != nil {
		return 0
	}
	now, err := http.ParseTime(resp.Header.Get("Date"))
	if err != nil {
		now = time.Now()
	}
	return min(maxRetryAfter, max(0, until.Sub(now)))
}
