// Package health gathers the kiosk's state and its one list of warnings, which
// feeds the screens, status, doctor, systemd and the metrics.
package health

import (
	"crypto/tls"
	"sync/atomic"
	"time"

	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/kiosk/follow"
	"fancash-kiosk/internal/kiosk/hubclient"
	"fancash-kiosk/internal/kiosk/journal"
	"fancash-kiosk/internal/kiosk/printer"
	"fancash-kiosk/internal/shared/books"
	"fancash-kiosk/internal/shared/language"
	"fancash-kiosk/internal/shared/settings"
	"fancash-kiosk/internal/shared/warning"
	"fancash-kiosk/redeem"
	"fancash-kiosk/scanner"
)

// Status is the state of the kiosk, as the API shows it.
type Status struct {
	Running        bool              `json:"running"` // false when read from the journal of a stopped daemon
	Version        string            `json:"version"`
	Time           time.Time         `json:"time"`
	Site           Site              `json:"site"`
	ScanID         string            `json:"scan_id,omitempty"` // of the customer on the lane
	Link           Link              `json:"link"`
	Camera         Device            `json:"camera"`
	Serial         Device            `json:"serial"`
	Keyboard       Device            `json:"keyboard"`
	Printer        Device            `json:"printer"`
	Queue          Queue             `json:"queue"`
	Offline        Offline           `json:"offline"`
	NeedsAttention int               `json:"needs_attention"`
	Warnings       []warning.Warning `json:"warnings"`

	Hub *Hub `json:"hub,omitempty"` // nil unless the lane has joined one
}

// Site is where the kiosk stands.
type Site struct {
	ID       string `json:"id"`
	Lane     string `json:"lane"`
	Name     string `json:"name,omitempty"`
	TimeZone string `json:"time_zone"`

	Languages []language.Code `json:"languages"`
}

// Link is the state of the connection to Fanatics.
type Link struct {
	State       redeem.LinkState `json:"state"`
	Cause       string           `json:"cause,omitempty"`
	DownSeconds int              `json:"down_seconds"`
}

// Device is the camera, a scanner or the printer.
type Device struct {
	State  scanner.DeviceState `json:"state"`
	Device string              `json:"device,omitempty"`
	Detail string              `json:"detail,omitempty"`
	// Only a camera has these:
	Mode   string         `json:"mode,omitempty"`
	Caveat string         `json:"caveat,omitempty"`
	Advice scanner.Advice `json:"advice,omitempty"`
}

// Queue is the work that the settler has left.
type Queue struct {
	Unsettled    int           `json:"unsettled"`
	Queued       int           `json:"queued"` // accepted offline and not yet collected
	QueuedAmount redeem.Amount `json:"queued_amount"`
}

// Offline is the room left under the offline caps.
type Offline struct {
	Accepting   bool           `json:"accepting"`
	Reason      *redeem.Reason `json:"reason,omitempty"`
	Room        redeem.Amount  `json:"room"`
	Lost        redeem.Amount  `json:"lost"` // uncollected, and still counted against the caps
	SecondsLeft int            `json:"seconds_left"`
	MaxSale     redeem.Amount  `json:"max_sale"`
	MaxCustomer redeem.Amount  `json:"max_customer"`
	MaxTotal    redeem.Amount  `json:"max_total"`
}

// Parts are the parts of a kiosk. Kiosk, Hub, Follower and Scanner are nil while the daemon is stopped.
type Parts struct {
	Version  string
	Follower *follow.Follower
	Journal  *journal.Store
	Kiosk    *redeem.Kiosk
	Hub      *hubclient.Client
	Scanner  *scanner.Scanner
	Printer  *printer.Printer // also nil if the lane has none
	HasPIN   bool

	ListenCertificate, RemoteCertificate *tls.Certificate // nil without TLS at that address

	config atomic.Pointer[settings.Config]
}

// Config returns the config that is in force. At a joined lane it may change between two calls.
func (p *Parts) Config() *settings.Config { return p.config.Load() }

// SetConfig must be called before any other method.
func (p *Parts) SetConfig(cfg *settings.Config) { p.config.Store(cfg) }

// stallLimit is much longer than any write to a working disk takes.
const stallLimit = 10 * time.Second

// Stalled reports whether one of the daemon's loops has stopped making progress.
func (p *Parts) Stalled() bool { return p.Kiosk.Stalled(stallLimit) || p.Scanner.Stalled(stallLimit) }

// Now is the time at the shop.
func (p *Parts) Now() time.Time {
	if p.Kiosk == nil {
		return time.Now().In(p.Config().Site.TimeZone)
	}
	return p.Kiosk.Now().In(p.Config().Site.TimeZone)
}

// Status gathers the kiosk's present state.
func (p *Parts) Status() Status {
	kiosk, devices := p.kioskAndDevices()
	site, caps, hub := p.Config().Site, p.Config().Offline, p.hubStatus()
	if hub != nil {
		caps = hub.Caps
	}
	s := Status{
		Running: p.Kiosk != nil, Version: p.Version, Time: p.Now().Truncate(time.Second),
		Site:     Site{site.ID, site.Lane, site.Name, books.ZoneName(site.TimeZone), site.Languages.Codes()},
		Link:     Link{kiosk.Link.State, kiosk.Link.Cause, int(kiosk.Link.DownFor.Seconds())},
		Camera:   CameraOf(devices),
		Serial:   barcodeScannerOf(devices.Serial),
		Keyboard: barcodeScannerOf(devices.Keyboard),
		Printer:  p.printerDevice(),
		Queue:    Queue{kiosk.Unsettled, kiosk.Queued, kiosk.QueuedAmount},
		Offline: Offline{
			Accepting: kiosk.OfflineRoom > 0, Reason: kiosk.OfflineClosed, Room: kiosk.OfflineRoom, Lost: kiosk.OfflineLost,
			SecondsLeft: int(kiosk.OfflineTimeLeft.Seconds()),
			MaxSale:     caps.MaxSale, MaxCustomer: caps.MaxCustomer, MaxTotal: caps.MaxTotal,
		},
		Hub: hub,
	}
	if hub != nil && s.Running && hub.State != hubclient.Up {
		s.Offline.Room = min(s.Offline.Room, hub.AloneRoom)
		s.Offline.Accepting = s.Offline.Room > 0
	}
	if p.Kiosk != nil {
		if customer := p.Kiosk.Lane().Customer; customer != nil {
			s.ScanID = customer.ScanID
		}
	}
	var err error
	s.NeedsAttention, err = p.Journal.AttentionCount()
	if err != nil {
		kiosk.JournalError = err
	}
	s.Warnings = p.warnings(&s, &kiosk)
	return s
}

func barcodeScannerOf(s scanner.DeviceStatus) Device {
	return Device{State: s.State, Device: s.Device, Detail: s.Detail}
}

// kioskAndDevices asks the running parts. While the daemon is stopped, it reads what it can from the journal.
func (p *Parts) kioskAndDevices() (redeem.Status, scanner.Status) {
	if p.Kiosk != nil {
		return p.Kiosk.Status(), p.Scanner.Status()
	}
	unsettled, err := p.Journal.Unsettled()
	status := redeem.Status{Link: redeem.Link{State: redeem.LinkUnknown}, JournalError: err}
	if memory, err := p.Journal.LinkMemory(); err == nil {
		status.CodeLifetime, status.IDTokenFault = memory.CodeLifetime, memory.IDTokenFault
	}
	for _, s := range unsettled {
		if !sale.InReview(&s) {
			status.Unsettled++
		}
		if queued := sale.Queued(&s); queued > 0 {
			status.Queued++
			status.QueuedAmount += queued
		}
	}
	off := scanner.DeviceStatus{State: scanner.Off}
	return status, scanner.Status{Camera: off, Serial: off, Keyboard: off}
}
