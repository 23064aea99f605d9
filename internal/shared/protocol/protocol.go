// Package protocol defines the messages between a lane and its hub. The lane makes every request, as a
// POST of JSON over mutual TLS. Every request is safe to repeat. docs/venue.md has the promises.
package protocol

import (
	"time"

	"fancash-kiosk/internal/core/merge"
	"fancash-kiosk/internal/core/offline"
	"fancash-kiosk/internal/core/sale"
)

// Version grows with each change that an older hub would misread. A hub serves its own version and all
// earlier ones, so a hub is upgraded before its lanes.
const (
	Version       = 1
	VersionHeader = "Fancash-Protocol"
)

// Prefix begins every route.
const Prefix = "/lane/"

// Route ties a path to its request and its reply.
type Route[Request, Reply any] string

// The routes.
const (
	JoinRoute    Route[JoinRequest, JoinReply]          = Prefix + "join"
	LeaveRoute   Route[LeaveRequest, struct{}]          = Prefix + "leave"
	FeedRoute    Route[FeedRequest, FeedReply]          = Prefix + "feed"
	NewsRoute    Route[NewsRequest, NewsReply]          = Prefix + "news"
	ReserveRoute Route[ReserveRequest, offline.Verdict] = Prefix + "reserve"
	HoldRoute    Route[HoldRequest, struct{}]           = Prefix + "hold"
	RefundRoute  Route[RefundRequest, RefundReply]      = Prefix + "refund"
	SaleRoute    Route[sale.ID, sale.Sale]              = Prefix + "sale"
	WalletRoute  Route[sale.FanID, sale.Wallet]         = Prefix + "wallet"
	TokenRoute   Route[map[string][]string, TokenReply] = Prefix + "token"
)

// Limits.
const (
	MaxBody  = 4 << 20
	MaxBatch = 64 // sales in one request or reply

	// NewsWait is how long the hub keeps a request for news open while it has none.
	NewsWait = 10 * time.Second
)

// Caps are a venue's offline caps. The embedded caps apply to each lane, and MaxCustomer also applies
// to all lanes together.
type Caps struct {
	offline.Caps
	MaxVenue sale.Amount
	MaxAlone sale.Amount // the cap of a lane whose hub does not answer
}

// JoinRequest enrols a lane, with the key of the request's client certificate.
type JoinRequest struct {
	Secret string `json:"secret"`
	Lane   string `json:"lane"`
	Setup  Setup  `json:"setup,omitzero"` // an older lane sends none
	// Unconfigured says that the machine has no config yet, and will write one from the reply.
	Unconfigured bool `json:"unconfigured,omitempty"`
}

// JoinReply answers a [JoinRequest].
type JoinReply struct {
	Site     string    `json:"site"`
	Caps     Caps      `json:"caps"`
	Settings *Settings `json:"settings,omitempty"` // for a machine that has no config
}

// Tick counts a hub's writes of sales.
type Tick int64

// Seen is a point in a hub's history. A lane sends back the last one that it received. From that, a
// hub can tell that it has been restored from a backup.
type Seen struct {
	Era  sale.Era `json:"era"`
	Tick Tick     `json:"tick"`
}

// HubState comes with every [FeedReply] and [NewsReply].
type HubState struct {
	Seen
	Caps     Caps   `json:"caps"`
	Version  string `json:"version"`
	Setup    Setup  `json:"setup,omitzero"`
	Replaced bool   `json:"retired,omitempty"` // the machine is retired, and another has taken its place

	Restored bool `json:"restored,omitempty"` // the hub was restored, and still waits to hear from its lanes
}

// Branch names one line of a journal's history. A lane starts a new one when it
// finds that it is a clone or a restored copy.
type Branch string

// Cursor names a write to a journal.
type Cursor struct {
	Epoch    string `json:"epoch,omitempty"`
	Revision uint64 `json:"revision,omitempty"`
}

// FeedRequest carries the journal's writes that follow After. If After is not the hub's cursor, or
// Seen is from another era, the hub takes no write and only replies with its state and cursor.
type FeedRequest struct {
	Seen    Seen     `json:"seen"`
	Branch  Branch   `json:"branch"`
	After   *Cursor  `json:"after,omitempty"`
	Changes []Change `json:"changes,omitempty"`
	Last    bool     `json:"last,omitempty"`    // the lane has nothing more, refunds for other lanes included
	Started bool     `json:"started,omitempty"` // the lane has just started, and waits for no reservation
}

// Change is the latest write of a sale.
type Change struct {
	Cursor      Cursor      `json:"cursor"`
	Sale        sale.Sale   `json:"sale"`
	Credentials Credentials `json:"credentials,omitzero"`
	Foreign     bool        `json:"foreign,omitempty"` // see [sale.Sale.Foreign]
}

// Credentials are [sale.Credentials] as plain strings, since a [sale.Secret] refuses to be marshalled.
type Credentials struct {
	Assertion    string    `json:"assertion,omitempty"`
	AccessToken  string    `json:"access_token,omitempty"`
	RefreshToken string    `json:"refresh_token,omitempty"`
	RenewAt      time.Time `json:"renew_at,omitzero"`
}

// Reveal lets credentials be marshalled.
func Reveal(c sale.Credentials) Credentials {
	return Credentials{string(c.Assertion), string(c.AccessToken), string(c.RefreshToken), c.RenewAt}
}

// Hidden undoes [Reveal].
func (c Credentials) Hidden() sale.Credentials {
	return sale.Credentials{Assertion: sale.Secret(c.Assertion), AccessToken: sale.Secret(c.AccessToken), RefreshToken: sale.Secret(c.RefreshToken), RenewAt: c.RenewAt}
}

// FeedReply answers a [FeedRequest], after the hub has committed its changes.
type FeedReply struct {
	HubState
	Cursor Cursor    `json:"cursor"`
	Others []sale.ID `json:"others,omitempty"` // sales that were left out, since they are another lane's
}

// NewsRequest asks for the lane's sales that the hub has learned more about since the tick Heard.
type NewsRequest struct {
	Seen    Seen     `json:"seen"`
	Branch  Branch   `json:"branch"`
	Heard   Tick     `json:"heard"`
	Wait    bool     `json:"wait,omitempty"`
	Status  *Status  `json:"status,omitempty"`
	Follows *Follows `json:"follows,omitempty"`
}

// NewsReply answers a [NewsRequest].
type NewsReply struct {
	HubState
	Sales    []HubCopy `json:"sales,omitempty"`
	Heard    Tick      `json:"heard"`
	Settings *Settings `json:"settings,omitempty"` // see [Follows]
}

// HubCopy is the hub's copy of a sale.
type HubCopy struct {
	Sale sale.Sale      `json:"sale"`
	Base merge.Progress `json:"base,omitempty"`
}

// Status is a lane's health.
type Status struct {
	Lane           string         `json:"lane,omitempty"` // its name, which may have changed; an older lane sends none
	Settings       SettingsReport `json:"settings,omitzero"`
	Version        string         `json:"version"`
	Link           string         `json:"link"`
	Camera         string         `json:"camera"`
	Unsettled      int            `json:"unsettled"`
	Queued         int            `json:"queued"`
	QueuedAmount   sale.Amount    `json:"queued_amount"`
	NeedsAttention int            `json:"needs_attention"`
	Behind         bool           `json:"behind"` // the lane has a backlog to send
	Warnings       []Warning      `json:"warnings,omitempty"`
}

// Warning is one of a lane's warnings.
type Warning struct {
	Code     string `json:"code"`
	Severity string `json:"severity"`
	Message  string `json:"message"`
}

// ReserveRequest asks for room under the venue's caps.
type ReserveRequest struct {
	Seen  Seen          `json:"seen"`
	Claim offline.Claim `json:"claim"`
}

// HoldRequest asks for permission to use a sale's next hold reference.
type HoldRequest struct {
	Branch   Branch         `json:"branch"`
	Sale     sale.ID        `json:"sale"`
	Progress merge.Progress `json:"course"`
}

// RefundRequest carries a refund that was entered at a lane for another lane's sale.
type RefundRequest struct {
	Sale   sale.ID     `json:"sale"`
	Refund sale.Refund `json:"refund"`
	// Late says that the person who asked has gone, so the hub keeps a refusal with the sale.
	Late bool `json:"late,omitempty"`
	// Shown is the sale's revision as that person saw it. It is sent only while they wait for the answer.
	Shown sale.Revision `json:"shown,omitempty"`
}

// RefundReply answers a [RefundRequest].
type RefundReply struct {
	Sale     sale.Sale `json:"sale"`
	Replayed bool      `json:"replayed,omitempty"`
}

// LeaveRequest ends a membership, if each side has received all of the other's changes.
type LeaveRequest struct {
	Seen   Seen   `json:"seen"`
	Branch Branch `json:"branch"`
	Cursor Cursor `json:"cursor"`
	Heard  Tick   `json:"heard"`
}

// TokenReply is the token service's answer, as the hub got it.
type TokenReply struct {
	Status int                 `json:"status"`
	Header map[string][]string `json:"header"`
	Body   []byte              `json:"body"`
}
