package e2e

import (
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"io"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"testing"
	"time"

	"fancash-kiosk/internal/kiosk/health"
	"fancash-kiosk/internal/shared/books"
	"fancash-kiosk/internal/shared/certificate"
	"fancash-kiosk/internal/shared/warning"
	kt "fancash-kiosk/internal/testkit/kiosktest"
	"fancash-kiosk/redeem"
)

func sendWithTLS(t *testing.T, config *tls.Config, req *http.Request) kt.Reply {
	t.Helper()
	client := http.Client{Transport: &http.Transport{TLSClientConfig: config, DisableKeepAlives: true}, Timeout: kt.Patience}
	resp, err := client.Do(req)
	kt.Must(t, err)
	defer resp.Body.Close()
	body, err := io.ReadAll(resp.Body)
	kt.Must(t, err)
	return kt.Reply{Request: req, Status: resp.StatusCode, Header: resp.Header, Body: body}
}

// writeCertificate writes NAME.crt and NAME.key beside the config, as setup would have made them that many days ago.
func writeCertificate(k *kt.Kiosk, name, host string, daysAgo int) {
	chain, key, err := certificate.New("test", []string{host}, time.Now().AddDate(0, 0, -daysAgo))
	kt.Must(k.T, err)
	kt.Must(k.T, os.WriteFile(filepath.Join(k.Dir, name+".crt"), chain, 0o600))
	kt.Must(k.T, os.WriteFile(filepath.Join(k.Dir, name+".key"), key, 0o600))
}

func TestATillSellsOverRemoteListenTrustingOnlyTheServedAuthority(t *testing.T) {
	k := newKiosk(t)
	setup := k.Command("setup", "--remote-listen", "127.0.0.1:0", "--host", "lane3.example", "--no-input")
	expectExit(t, setup, 0, "connects to https://127.0.0.1:0", "/authority.crt")
	k.StartOnline().Set("remote_listen", "127.0.0.1:0") // Start rewrites the config, and doctor needs this key below
	address := regexp.MustCompile(`remote_listen=(\S+)`).FindStringSubmatch(k.Log())[1]
	url := "https://" + address

	fetch := kt.NewRequest(http.MethodGet, url+"/authority.crt", nil)
	fetch.Header.Del("Authorization")
	authority := sendWithTLS(t, &tls.Config{InsecureSkipVerify: true}, fetch).Body
	block, rest := pem.Decode(authority)
	if block == nil || len(rest) > 0 {
		t.Fatalf("the authority is %q", authority)
	}
	expectText(t, setup.Stdout, certificate.Fingerprint(block.Bytes))
	trust := &tls.Config{RootCAs: x509.NewCertPool(), ServerName: "lane3.example"}
	trust.RootCAs.AppendCertsFromPEM(authority)

	sell := kt.NewRequest(http.MethodPost, url+"/v1/sales", kt.Body{"amount": "5", "code": k.Customer(40)})
	sell.Host = "lane3.example"
	sale := kt.As[books.Sale](t, sendWithTLS(t, trust, sell))
	expectSale(t, k.Settled(sale.ID), redeem.Approved, redeem.SettlementCaptured) // read over listen, in plain HTTP

	noToken := kt.NewRequest(http.MethodGet, url+"/v1/status", nil)
	noToken.Header.Del("Authorization")
	if reply := sendWithTLS(t, trust, noToken); reply.Status != http.StatusUnauthorized {
		t.Errorf("without a token: %d %s", reply.Status, reply.Body)
	}
	remoteName := kt.NewRequest(http.MethodGet, k.URL+"/v1/status", nil)
	remoteName.Host = "lane3.example"
	if reply := k.Do(remoteName); reply.Status != http.StatusForbidden {
		t.Errorf("listen answers to a name of the remote certificate: %d", reply.Status)
	}
	plain := k.Do(kt.NewRequest(http.MethodGet, "http://"+address+"/v1/status", nil))
	if plain.Status != http.StatusBadRequest {
		t.Errorf("plain HTTP gave %d", plain.Status)
	}
	expectText(t, string(plain.Body), "HTTP request to an HTTPS server")
	expectExit(t, k.Command("doctor"), 0, "ok    certificate", "lane3.example")
	k.Audit()
}

func TestSetupReplacesACertificateOnlyWhenItMust(t *testing.T) {
	k := newKiosk(t)
	expectExit(t, k.Command("setup", "--new-certificate", "--no-input"), 1, "add --remote-listen")
	expectExit(t, k.Command("setup", "--remote-listen", "8472", "--no-input"), 1, "--remote-listen", `":8472"`)
	expectExit(t, k.Command("setup", "--listen", "127.0.0.1:8470", "--remote-listen", ":8470", "--no-input"), 1, "same port as listen")
	expectExit(t, k.Command("setup", "--remote-listen", ":8472", "--host", "lane:8472", "--no-input"), 1, "--host", "without a port")

	expectReplaced := func(want bool, flags ...string) {
		t.Helper()
		path := filepath.Join(k.Dir, "remote.crt")
		before, _ := os.ReadFile(path) // there is none at first
		expectExit(t, k.Command(append([]string{"setup", "--no-input"}, flags...)...), 0)
		after, err := os.ReadFile(path)
		kt.Must(t, err)
		if replaced := string(before) != string(after); replaced != want {
			t.Errorf("setup %v: replaced is %t", flags, replaced)
		}
	}
	expectReplaced(true, "--remote-listen", ":8472")
	expectReplaced(false, "--remote-listen", ":8473")
	expectReplaced(true, "--host", "lane3.example")
	expectReplaced(true, "--new-certificate")
	expectReplaced(false, "--host", "lane3.example")
	expectReplaced(true, "--remote-listen", "127.0.0.2:8472")
	writeCertificate(k, "remote", "127.0.0.2", 900)
	expectReplaced(true)
	expectReplaced(false, "--remote-listen", "off")

	k.Set("remote_listen", ":8472").Set("api.remote_cert_file", "own.crt").Set("api.remote_key_file", "own.key")
	expectExit(t, k.Command("setup", "--new-certificate", "--no-input"), 1, "a certificate of your own", "api.remote_cert_file")
}

func TestRunAndDoctorNameWhatKeepsRemoteListenShut(t *testing.T) {
	k := newKiosk(t)
	taken, err := net.Listen("tcp", "127.0.0.1:0")
	kt.Must(t, err)
	defer taken.Close()
	k.Set("remote_listen", taken.Addr().String())
	for _, command := range []string{"run", "doctor"} {
		expectExit(t, k.Command(command), 1, "remote.crt: no such file", "sudo fancash-kiosk setup makes both")
	}
	writeCertificate(k, "remote", "other.example", 0)
	expectExit(t, k.Command("run"), 1, "address already in use", "change remote_listen")
	expectExit(t, k.Command("doctor"), 1, "change remote_listen", "does not name 127.0.0.1", "setup --new-certificate")
}

func TestStatusAndDoctorWarnThirtyDaysBeforeEitherCertificateExpires(t *testing.T) {
	const days31Left, days29Left = 788, 790 // of 820, which start a day before the certificate is made
	k := newKiosk(t).Set("remote_listen", "127.0.0.1:0").Set("api.tls_cert_file", "own.crt").Set("api.tls_key_file", "own.key")
	writeCertificate(k, "own", "127.0.0.1", days31Left)
	writeCertificate(k, "remote", "127.0.0.1", days29Left)
	k.Start()
	expectExit(t, k.Command("status"), 0, "remote.crt is valid only until", "sudo fancash-kiosk setup --new-certificate")
	expectExit(t, k.Command("doctor"), 0, "ok    certificate", "warn  certificate")
	k.Stop()

	writeCertificate(k, "remote", "127.0.0.1", days31Left)
	if status := printed[health.Status](t, k.Command("status", "--json")); hasWarning(status, warning.CertificateEnding.Code) {
		t.Errorf("with 31 days left: %v", status.Warnings)
	}
	writeCertificate(k, "own", "127.0.0.1", days29Left)
	expectExit(t, k.Command("status"), 0, "own.crt is valid only until", "Replace the file")
}
