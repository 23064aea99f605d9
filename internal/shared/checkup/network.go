package checkup

import (
	"cmp"
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"net"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"

	"fancash-kiosk/internal/core/link"
	"fancash-kiosk/internal/shared/service"
	"fancash-kiosk/internal/shared/warning"
	"fancash-kiosk/redeem"
	"fancash-kiosk/redeem/fanatics"
)

const networkTimeout = 5 * time.Second

// CheckFanatics checks the connection to Fanatics, the credentials and the clock. It moves no money.
func (e *Exam) CheckFanatics(ctx context.Context) {
	f, reachable := e.Config.Fanatics, true
	var hosts []string
	for _, address := range []string{f.TokenURL, f.LoyaltyURL, f.JWKSURL} {
		if u, err := url.Parse(address); err == nil && u.Host != "" && !slices.Contains(hosts, u.Host) {
			hosts = append(hosts, u.Host)
			reachable = e.checkHost(ctx, u) && reachable
		}
	}
	if !reachable {
		e.MarkReported(warning.LinkDown)
	}
	opts := service.FanaticsOptions(e.Config, e.Secrets.ClientSecret)
	opts.KeyFile, opts.TestTransactions = "", true
	client := fanatics.New(opts)
	defer client.Close()
	if reachable && e.Secrets.ClientSecret != "" && e.checkCredentials(ctx, client) {
		e.checkKeys(ctx, client)
		e.checkScopes(ctx, client)
	} else {
		e.Say("scopes", Skipped, "mend the failure above first")
	}
	e.checkClock(client)
}

func (e *Exam) checkHost(ctx context.Context, u *url.URL) bool {
	if proxy, err := http.ProxyFromEnvironment(&http.Request{URL: u}); err == nil && proxy != nil {
		e.Say("dns", Skipped, "%s is reached through a proxy", u.Hostname())
		return true
	}
	ctx, cancel := context.WithTimeout(ctx, 2*networkTimeout)
	defer cancel()
	if _, err := net.DefaultResolver.LookupHost(ctx, u.Hostname()); err != nil {
		e.Say("dns", Fail, "%s does not resolve; check the network, its name server, and the spelling of the address", u.Hostname())
		return false
	}
	e.Say("dns", OK, "%s resolves", u.Hostname())
	address := net.JoinHostPort(u.Hostname(), cmp.Or(u.Port(), u.Scheme))
	conn, err := (&net.Dialer{Timeout: networkTimeout}).DialContext(ctx, "tcp", address)
	if err != nil {
		e.Say("network", Fail, "%v; check the cable or the Wi-Fi, the firewall, and the address", err)
		return false
	}
	defer conn.Close()
	if u.Scheme != "https" {
		e.Say("tls", Skipped, "%s is plain HTTP on loopback", u.Host)
		return true
	}
	err = tls.Client(conn, &tls.Config{ServerName: u.Hostname(), MinVersion: tls.VersionTLS12}).HandshakeContext(ctx)
	if invalid, ok := errors.AsType[x509.CertificateInvalidError](err); ok && invalid.Reason == x509.Expired {
		e.Say("tls", Fail, "%s: %v; if this machine's date is wrong, run: sudo timedatectl set-ntp true", u.Host, err)
	} else if err != nil {
		e.Say("tls", Fail, "%s: %v; sign in to the Wi-Fi if it has a portal, and check that the ca-certificates package is installed", u.Host, err)
	} else {
		e.Say("tls", OK, "%s has a trusted certificate", u.Host)
	}
	return err == nil
}

func (e *Exam) checkCredentials(ctx context.Context, client *fanatics.Client) bool {
	err := client.Probe(ctx, true)
	refusal, refused := errors.AsType[*redeem.Refusal](err)
	switch {
	case err == nil:
		e.Say("credentials", OK, "Fanatics accepts the client id and the client secret")
	case !refused:
		e.MarkReported(warning.LinkDown)
		e.Say("credentials", Fail, "Fanatics is out of reach: %v. Check fanatics.token_url and fanatics.loyalty_url.", err)
	case refusal.Kind == redeem.RefusedCredentials:
		e.Say("credentials", Fail, "%v; check fanatics.client_id, and enter the client secret again with %s setup", err, e.Program)
	default:
		e.Say("credentials", Fail, "a server token, which refunds need, was refused: %v; check fanatics.token_url, fanatics.client_id and "+
			"the client secret, then ask Fanatics to allow the client_credentials grant", err)
	}
	return err == nil
}

func (e *Exam) checkKeys(ctx context.Context, client *fanatics.Client) {
	if risk := warning.ForgeryRisk(e.Config); risk != "" {
		e.Say("keys", Warn, "%s", risk)
	} else if e.Config.Fanatics.JWKSURL == "" {
		e.Say("keys", Skipped, "fanatics.jwks_url is not set, and offline sales are off")
	} else if err := client.CheckKeys(ctx); err != nil {
		e.Say("keys", Fail, "%v; correct fanatics.jwks_url, or remove it", err)
	} else {
		e.Say("keys", OK, "fanatics.jwks_url gives signing keys")
	}
}

func (e *Exam) checkScopes(ctx context.Context, client *fanatics.Client) {
	switch missing, err := client.MissingScopes(ctx); {
	case err != nil:
		e.Say("scopes", Warn, "they cannot be checked: %v; fancash-kiosk certify tries each for real", err)
	case len(missing) > 0:
		e.Say("scopes", Fail, "this client lacks %s; ask Fanatics to grant it", strings.Join(missing, ", "))
	default:
		e.Say("scopes", OK, "lookup, auth, capture, void and refund are all allowed")
	}
}

// earliestPlausibleDate is before this program was written, so a clock that says an earlier date is wrong.
var earliestPlausibleDate = time.Date(2026, time.January, 1, 0, 0, 0, 0, time.UTC)

func (e *Exam) checkClock(client *fanatics.Client) {
	reference, known := client.Time()
	if !known && time.Now().Before(earliestPlausibleDate) {
		reference, known = earliestPlausibleDate, true
	}
	if drift := time.Since(reference); !known {
		e.Say("clock", Skipped, "it says %s, and there is no answer from Fanatics to compare that with", time.Now().Format(time.RFC1123))
	} else if drift.Abs() > link.ClockTolerance {
		wrong, _ := warning.Clock(drift)
		e.ReportAs(warning.ClockWrong, wrong.Message)
	} else {
		e.Say("clock", OK, "it agrees with Fanatics'")
	}
}
