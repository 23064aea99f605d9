// Package laneparts builds a lane without its devices and screens: a kiosk with
// its Fanatics client and its hub client. The daemon, the demos and the tests all
// use it, so they run the same wiring.
package laneparts

import (
	"context"
	"net/http"
	"sync"

	"fancash-kiosk/internal/kiosk/hubclient"
	"fancash-kiosk/redeem"
	"fancash-kiosk/redeem/fanatics"
)

// Options are the options of each part. A test replaces the network in
// Fanatics.Transport and Hub.Transport, and the clock in Kiosk.WallClock.
type Options struct {
	// Journal is what the kiosk writes to: Hub.Journal, or a test's wrapper around it. The caller closes it.
	Journal redeem.Journal
	Kiosk   redeem.Options
	// Fanatics may lack a client secret. The lane then gets its tokens through its hub.
	Fanatics fanatics.Options
	// Hub is nil for a lane that can never join a hub.
	Hub *hubclient.Options
}

// Parts are a lane's connected parts.
type Parts struct {
	Kiosk    *redeem.Kiosk
	Fanatics *Gateway
	Hub      *hubclient.Client // nil if Options.Hub was

	fanatics fanatics.Options // of the present client, as they were given
}

// New connects the parts. They send nothing until [Parts.Run].
func New(opts Options) (*Parts, error) {
	p := &Parts{Fanatics: &Gateway{}, fanatics: opts.Fanatics}
	if opts.Hub != nil {
		opts.Hub.NoSecret = opts.Fanatics.ClientSecret == ""
		p.Hub = hubclient.Open(*opts.Hub)
	}
	p.Fanatics.client.Store(p.newClient(opts.Fanatics))
	var err error
	p.Kiosk, err = redeem.New(opts.Journal, p.Fanatics, opts.Kiosk)
	if err != nil {
		return nil, err
	}
	if p.Hub != nil {
		p.Kiosk.Connect(p.Hub)
	}
	return p, nil
}

func (p *Parts) newClient(opts fanatics.Options) *fanatics.Client {
	if p.Hub != nil && opts.ClientSecret == "" {
		opts.Transport = p.Hub.TokenTransport(opts.TokenURL, orNetwork(opts.Transport))
	}
	return fanatics.New(opts)
}

// orNetwork returns transport, or a real one if that is nil. Like the Fanatics
// client's own, the real one speaks only HTTP/1, because on a dead HTTP/2
// connection all calls would hang together.
func orNetwork(transport http.RoundTripper) http.RoundTripper {
	if transport != nil {
		return transport
	}
	network := http.DefaultTransport.(*http.Transport).Clone()
	network.Protocols, network.TLSClientConfig = &http.Protocols{}, nil
	network.Protocols.SetHTTP1(true)
	return network
}

// Run runs the kiosk and the hub client until ctx ends or the journal fails for
// good. It returns the kiosk's error once both have stopped.
func (p *Parts) Run(ctx context.Context) error {
	ctx, stop := context.WithCancel(ctx)
	var hub sync.WaitGroup
	if p.Hub != nil {
		hub.Go(func() { p.Hub.Run(ctx) })
	}
	err := p.Kiosk.Run(ctx)
	stop()
	hub.Wait()
	p.Fanatics.client.Load().Close()
	return err
}
