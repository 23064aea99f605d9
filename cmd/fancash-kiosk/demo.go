package main

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"os"
	"syscall"
	"time"

	"fancash-kiosk/config"
	"fancash-kiosk/internal/core/daybook"
	"fancash-kiosk/internal/kiosk/daemon"
	"fancash-kiosk/internal/kiosk/tills"
	"fancash-kiosk/internal/shared/books"
	"fancash-kiosk/internal/shared/managercmd"
	"fancash-kiosk/internal/shared/pin"
	"fancash-kiosk/internal/shared/program"
	"fancash-kiosk/internal/shared/service"
	"fancash-kiosk/internal/standin/demo"
	"fancash-kiosk/internal/standin/sandbox"
	"fancash-kiosk/redeem"
)

// The demo's tokens guard nothing but pretend money, on loopback.
const (
	demoToken    = "demo-till-token" // has the powers of the token in api.token_file
	demoWebToken = "demo-web-token"  // of the named till that --origin adds
)

const anyPort = "127.0.0.1:0"

// demoStepTimeout limits each scripted step. It is long, to allow for a busy machine.
const demoStepTimeout = time.Minute

type demoCmd struct {
	Listen string `help:"Where to serve the screens. By default 127.0.0.1:8470, or any free port if that is taken." placeholder:"ADDR"`
	Origin string `help:"Add a named till for web pages from this origin, like http://localhost:3000." placeholder:"URL"`
	Once   bool   `help:"Make one online and one offline sale, print the log and exit."`
}

func (c demoCmd) Run(ctx context.Context, inv *invocation) error {
	if err := config.CheckPlainListen(cmp.Or(c.Listen, anyPort)); err != nil {
		return fmt.Errorf("--listen %w", err)
	}
	stateDir, err := os.MkdirTemp("", "fancash-demo-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(stateDir)
	shop, err := demo.Open()
	if err != nil {
		return err
	}
	defer shop.Close()
	d, err := c.open(shop, stateDir, inv.stderr)
	if err != nil {
		return err
	}

	ctx, stop := context.WithCancel(ctx)
	stopped := make(chan error, 1)
	go func() {
		stopped <- d.Run(ctx)
		stop()
	}()
	script := demoScript{shop, d, inv.stdout}
	if c.Once {
		err = script.once(ctx)
	} else {
		err = script.welcome(ctx, c.Origin)
		if err == nil || ctx.Err() != nil {
			<-ctx.Done()
			err = nil
		}
	}
	stop()
	return errors.Join(err, <-stopped)
}

func (c demoCmd) open(shop *demo.Shop, stateDir string, stderr io.Writer) (*daemon.Daemon, error) {
	hash, err := pin.Hash(demo.PIN)
	if err != nil {
		return nil, err
	}
	cfg := shop.Config(stateDir)
	if c.Once {
		cfg.Listen = anyPort
	}
	cfg.Listen = cmp.Or(c.Listen, cfg.Listen)
	if c.Origin != "" {
		if err := addWebTill(cfg.API.TillsFile, c.Origin); err != nil {
			return nil, err
		}
	}
	opts := daemon.Options{
		Version: version, Config: &cfg, Frames: shop.Frame, Demo: shop,
		Secrets: service.Secrets{ClientSecret: sandbox.ClientSecret, TillToken: demoToken, PINHash: hash},
		Logger:  service.NewLogger(stderr, slog.LevelError),
	}
	d, err := daemon.Open(opts)
	if errors.Is(err, syscall.EADDRINUSE) && c.Listen == "" {
		cfg.Listen = anyPort
		return daemon.Open(opts)
	}
	return d, err
}

func addWebTill(tillsFile, origin string) error {
	till, _, err := tills.New("web", origin, false, time.Now())
	if err != nil {
		return err
	}
	text, err := tills.List{till.WithToken(demoWebToken)}.Text()
	if err != nil {
		return err
	}
	return os.WriteFile(tillsFile, text, 0o600)
}

// demoScript plays the cashier.
type demoScript struct {
	shop   *demo.Shop
	daemon *daemon.Daemon
	out    io.Writer
}

func (s demoScript) welcome(ctx context.Context, origin string) error {
	if err := s.onlineSale(ctx); err != nil {
		return err
	}
	url := s.daemon.URL
	fmt.Fprintf(s.out, "\nNow try it yourself. No real money moves, and nothing is kept.\n\n"+
		"  Cashier   %s/\n  Customer  %s/customer\n  Manager   %s/manager   PIN %s\n  Till      curl -H 'Authorization: Bearer %s' %s/v1/status\n",
		url, url, url, demo.PIN, demoToken, url)
	if origin != "" {
		fmt.Fprintf(s.out, "  Web till  pages at %s may call %s with the token %s\n", origin, url, demoWebToken)
	}
	fmt.Fprintln(s.out, "\nPress Ctrl-C to stop.")
	return nil
}

func (s demoScript) once(ctx context.Context) error {
	if err := s.onlineSale(ctx); err != nil {
		return err
	}
	fmt.Fprintln(s.out, "The network goes down.")
	s.shop.SetNetwork(false)
	sale, err := s.sell(ctx, 8*redeem.Dollar, "demo-offline", redeem.AcceptedOffline)
	if err != nil {
		return err
	}
	fmt.Fprintln(s.out, "The network comes back.")
	s.shop.SetNetwork(true)
	if err := s.awaitCapture(ctx, sale); err != nil {
		return err
	}

	fmt.Fprintln(s.out)
	table := managercmd.SaleTable{Program: program.Kiosk, Out: s.out, Zone: time.Local}
	var sales []redeem.Sale
	for sale, err := range s.daemon.Journal.Sales(context.Background(), daybook.Query{}) {
		if err != nil {
			return err
		}
		sales = append(sales, sale)
		table.Row(books.Show(&sale))
	}
	ledger := s.shop.Fanatics.Ledger()
	if err := ledger.Audit(sales); err != nil {
		return err
	}
	fmt.Fprintf(s.out, "\nThe sandbox's ledger agrees: $%s in %d captures.\n", ledger.Totals().Captured, ledger.Totals().Captures)
	return nil
}

func (s demoScript) onlineSale(ctx context.Context) error {
	sale, err := s.sell(ctx, 1250*redeem.Cent, "demo-online", redeem.Approved)
	if err != nil {
		return err
	}
	return s.awaitCapture(ctx, sale)
}

func (s demoScript) sell(ctx context.Context, amount redeem.Amount, orderID string, expected redeem.Outcome) (redeem.SaleID, error) {
	fmt.Fprintf(s.out, "The cashier enters $%s, and a customer holds a phone to the camera.\n", amount)
	sale, err := s.daemon.Kiosk.Sell(redeem.Request{Key: rand.Text(), Amount: amount, OrderID: orderID, Cashier: "demo"})
	if err == nil {
		err = s.shop.Present(demo.Funded)
	}
	if err == nil {
		sale, err = s.await(ctx, sale.ID, func(sale *redeem.Sale) bool { return sale.Outcome != redeem.Waiting })
	}
	if err != nil {
		return "", err
	}
	if sale.Outcome != expected {
		return "", fmt.Errorf("sale %s is %s, not %s: %s", sale.ID, sale.Outcome, expected, sale.History[len(sale.History)-1].Text)
	}
	fmt.Fprintf(s.out, "  sale %s: %s, $%s\n", sale.ID, sale.Outcome, sale.Approved)
	return sale.ID, nil
}

func (s demoScript) awaitCapture(ctx context.Context, id redeem.SaleID) error {
	sale, err := s.await(ctx, id, (*redeem.Sale).Settled)
	if err != nil {
		return err
	}
	if sale.Settlement() != redeem.SettlementCaptured {
		return fmt.Errorf("sale %s is %s, not captured", id, sale.Settlement())
	}
	fmt.Fprintf(s.out, "  sale %s: %s\n", id, sale.Settlement())
	return nil
}

func (s demoScript) await(ctx context.Context, id redeem.SaleID, done func(*redeem.Sale) bool) (redeem.Sale, error) {
	ctx, cancel := context.WithTimeout(ctx, demoStepTimeout)
	defer cancel()
	return s.daemon.Kiosk.Await(ctx, id, done)
}
