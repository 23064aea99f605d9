// Package sandbox is a stand-in for Fanatics, for the demo and the tests. It
// has a real ledger and real EdDSA tokens, and refuses what the contract in
// docs/fanatics.md refuses. Where that contract is assumed, so is the sandbox:
// it is no evidence of how the real service behaves.
package sandbox

import (
	"cmp"
	"crypto/ed25519"
	"crypto/rand"
	"encoding/json"
	"net/http"
	"strings"
	"sync"
	"time"

	"github.com/google/uuid"

	"fancash-kiosk/redeem"
)

// The one client that the sandbox knows, and its paths.
const (
	ClientID     = "sandbox-client"
	ClientSecret = "sandbox-client-secret"
	RedirectURI  = "https://shop.example/fancash/"
	CampaignID   = "sandbox-campaign"

	TokenPath = "/v1/oauth2/token"
	JWKSPath  = "/jwks.json"
)

// Options choose among the behaviours that the contract leaves open.
type Options struct {
	// Harsh makes every refusal the same bare 400, pays repeated refunds, and
	// counts held money in a lookup. Otherwise refusals explain themselves and
	// carry the first call's id.
	Harsh bool

	AssertionLifetime time.Duration // 6 h by default
	TokenLifetime     time.Duration // 15 min
	HoldLifetime      time.Duration // 24 h

	NoRefreshTokens bool
	NamelessCodes   bool     // an assertion has no sub
	WithheldScopes  []string // dropped silently from every token
}

// Sandbox is an http.Handler that answers at once and without fail; [Server]
// puts a network in front of it.
type Sandbox struct {
	opts Options
	key  ed25519.PrivateKey
	mux  *http.ServeMux

	mu         sync.Mutex // guards the fields below, and is held for a whole request
	accounts   map[redeem.FanID]*account
	assertions map[string]grant
	access     map[string]grant
	refresh    map[string]grant
	holds      map[string]*Hold  // by auth id
	captures   map[string]*Hold  // by capture id
	references map[string]string // operation and reference → transaction id
	order      []*Hold

	rotatedSecret string // empty until RotateSecret
}

type account struct {
	balance    redeem.Amount // held money included
	unverified bool
	held       []*Hold
}

// New makes a sandbox with no customers.
func New(opts Options) *Sandbox {
	opts.AssertionLifetime = cmp.Or(opts.AssertionLifetime, 6*time.Hour)
	opts.TokenLifetime = cmp.Or(opts.TokenLifetime, 15*time.Minute)
	opts.HoldLifetime = cmp.Or(opts.HoldLifetime, 24*time.Hour)
	_, key, _ := ed25519.GenerateKey(nil) // never fails with the default source
	s := &Sandbox{
		opts: opts, key: key, mux: http.NewServeMux(), accounts: map[redeem.FanID]*account{},
		assertions: map[string]grant{}, access: map[string]grant{}, refresh: map[string]grant{},
		holds: map[string]*Hold{}, captures: map[string]*Hold{}, references: map[string]string{},
	}
	s.route("POST "+TokenPath, s.token)
	s.route("POST /api/oauth2/token", s.token)
	s.route("GET "+JWKSPath, s.jwks)
	s.route("GET /v1/{fan}/lookup", s.lookup)
	s.route("POST /v1/{fan}/{operation}", s.answerMoneyCall)
	return s
}

func (s *Sandbox) ServeHTTP(w http.ResponseWriter, r *http.Request) { s.mux.ServeHTTP(w, r) }

// object is a JSON reply.
type object map[string]any

// refusal is a 4xx. extra holds the first call's id, where there is one.
type refusal struct {
	status        int
	code, message string
	extra         object
}

func refuse(status int, code, message string) *refusal {
	return &refusal{status: status, code: code, message: message, extra: object{}}
}

func (r *refusal) with(field, id string) *refusal {
	r.extra[field] = id
	return r
}

func (s *Sandbox) route(pattern string, answer func(*http.Request) (object, *refusal)) {
	s.mux.HandleFunc(pattern, func(w http.ResponseWriter, r *http.Request) {
		s.mu.Lock()
		body, refused := answer(r)
		s.mu.Unlock()
		status := http.StatusOK
		switch {
		case refused == nil:
		case s.opts.Harsh:
			status, body = http.StatusBadRequest, object{}
		case strings.HasSuffix(pattern, "/token"):
			status, body = refused.status, object{"error": refused.code, "error_description": refused.message}
		default:
			status, body = refused.status, refused.extra
			body["errors"] = []object{{"code": refused.code, "message": refused.message}}
			body["rc"], body["timestamp"] = "rc-"+rand.Text()[:12], time.Now().UTC()
		}
		w.Header().Set("Content-Type", "application/json")
		w.Header().Set("Date", time.Now().UTC().Format(http.TimeFormat))
		w.WriteHeader(status)
		_ = json.NewEncoder(w).Encode(body)
	})
}

// AddCustomer opens an account with a verified e-mail address.
func (s *Sandbox) AddCustomer(balance redeem.Amount) redeem.FanID {
	s.mu.Lock()
	defer s.mu.Unlock()
	fan := redeem.FanID(strings.ToUpper(uuid.NewString()))
	s.accounts[fan] = &account{balance: balance}
	return fan
}

// Unverify makes a customer's e-mail address unverified.
func (s *Sandbox) Unverify(fan redeem.FanID) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.accounts[fan].unverified = true
}

// SetBalance changes what a customer can spend, as spending elsewhere would.
func (s *Sandbox) SetBalance(fan redeem.FanID, balance redeem.Amount) {
	s.mu.Lock()
	defer s.mu.Unlock()
	account := s.accounts[fan]
	account.balance += balance - account.available()
}

// Balance is what a customer can spend, with held money left out.
func (s *Sandbox) Balance(fan redeem.FanID) redeem.Amount {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.accounts[fan].available()
}
