package kiosktest

import (
	"net/http"
	"os/exec"
	"regexp"
	"syscall"
	"testing"

	"fancash-kiosk/internal/standin/sandbox"
)

// Demo is a running "fancash-kiosk demo".
type Demo struct {
	URL     string
	Token   string
	Welcome string // what it printed as it started
	t       testing.TB
}

var demoWelcome = regexp.MustCompile(`(?s)Bearer ([^']+)' (http://\S+)/v1/status.*Press Ctrl-C`)

// StartDemo runs the demo with those flags until the test ends.
func StartDemo(t testing.TB, flags ...string) *Demo {
	t.Helper()
	var printed output
	process := exec.Command(Binary, append([]string{"demo", "--listen", "127.0.0.1:0"}, flags...)...)
	process.Stdout, process.Stderr = &printed, &printed
	Must(t, process.Start())
	t.Cleanup(func() {
		_ = process.Process.Signal(syscall.SIGTERM) // it may have exited by itself
		if err := process.Wait(); err != nil {
			t.Errorf("the demo ended with %v:\n%s", err, printed.String())
		}
	})
	Eventually(t, "the demo prints its address", func() bool { return demoWelcome.MatchString(printed.String()) })
	match := demoWelcome.FindStringSubmatch(printed.String())
	return &Demo{Token: match[1], URL: match[2], Welcome: printed.String(), t: t}
}

// Request is a request with the demo's token, and a fresh idempotency key.
func (d *Demo) Request(method, path string, body Body) *http.Request {
	req := NewRequest(method, d.URL+path, body)
	req.Header.Set("Authorization", "Bearer "+d.Token)
	return req
}

// Do sends a request.
func (d *Demo) Do(req *http.Request) Reply {
	d.t.Helper()
	reply, err := Try(req)
	Must(d.t, err)
	return reply
}

// Get calls a route with the demo's token.
func (d *Demo) Get(path string) Reply { return d.Do(d.Request(http.MethodGet, path, nil)) }

// Post calls a route with the demo's token.
func (d *Demo) Post(path string, body Body) Reply {
	return d.Do(d.Request(http.MethodPost, path, body))
}

// Arrange calls a route under /demo that answers with no content.
func (d *Demo) Arrange(route string, body Body) {
	d.t.Helper()
	if reply := d.Post("/demo/"+route, body); reply.Status != http.StatusNoContent {
		d.t.Fatalf("/demo/%s gave %d %s", route, reply.Status, reply.Body)
	}
}

// Customer makes a customer with that balance, and returns the code.
func (d *Demo) Customer(balance string) string {
	d.t.Helper()
	return As[struct{ Code string }](d.t, d.Post("/demo/customers", Body{"balance": balance})).Code
}

// Ledger returns the totals of the sandbox's ledger.
func (d *Demo) Ledger() sandbox.Totals {
	d.t.Helper()
	return As[sandbox.Totals](d.t, d.Get("/demo/ledger"))
}
