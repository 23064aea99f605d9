package fanatics

import (
	"bytes"
	"context"
	"encoding/json"
	"net/http"
	"os"
	"sync"
	"time"

	"github.com/go-jose/go-jose/v4"

	"fancash-kiosk/internal/base/disk"
	"fancash-kiosk/redeem"
)

const keysLifetime = time.Hour

// keyring holds Fanatics' public keys, in memory and on disk.
type keyring struct {
	mu        sync.Mutex
	keys      []jose.JSONWebKey
	saved     []byte
	fetchedAt time.Time
}

// keyFile is the format on disk. Keys that were fetched from another address are ignored.
type keyFile struct {
	URL  string            `json:"url"`
	Keys []json.RawMessage `json:"keys"`
}

func (f keyFile) publicKeys() (keys []jose.JSONWebKey) {
	for _, raw := range f.Keys {
		var key jose.JSONWebKey
		if key.UnmarshalJSON(raw) == nil && key.IsPublic() && key.Use != "enc" {
			keys = append(keys, key)
		}
	}
	return keys
}

// loadKeyring starts empty if the file is missing or damaged: the next probe
// fetches the keys again, and until then nothing is accepted offline.
func loadKeyring(opts Options) *keyring {
	var file keyFile
	saved, err := os.ReadFile(opts.KeyFile)
	if err != nil || json.Unmarshal(saved, &file) != nil || file.URL != opts.JWKSURL {
		return &keyring{}
	}
	return &keyring{keys: file.publicKeys(), saved: saved}
}

func (r *keyring) verify(signed *jose.JSONWebSignature) bool {
	r.mu.Lock()
	keys := r.keys
	r.mu.Unlock()
	wanted := signed.Signatures[0].Header.KeyID
	for _, key := range keys {
		if wanted != "" && key.KeyID != "" && key.KeyID != wanted {
			continue
		}
		if _, err := signed.Verify(key); err == nil {
			return true
		}
	}
	return false
}

func (r *keyring) stale() bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.fetchedAt.IsZero() || time.Since(r.fetchedAt) > keysLifetime
}

// CheckKeys fetches the signing keys now, if a JWKS address is set.
func (c *Client) CheckKeys(ctx context.Context) error {
	if c.opts.JWKSURL == "" {
		return nil
	}
	return c.fetchKeys(ctx)
}

func (c *Client) fetchKeys(ctx context.Context) error {
	reply, err := c.send(ctx, request{method: http.MethodGet, url: c.opts.JWKSURL})
	if err != nil {
		return err
	}
	var file keyFile
	_ = json.Unmarshal(reply.body, &file) // after an error the file has no keys
	keys := file.publicKeys()
	if !reply.ok() || len(keys) == 0 {
		return &redeem.Refusal{Kind: redeem.RefusedIDToken, Detail: "jwks_url gives no signing keys"}
	}
	file.URL = c.opts.JWKSURL
	encoded, err := json.Marshal(file)

	r := c.keys
	r.mu.Lock()
	defer r.mu.Unlock()
	r.keys, r.fetchedAt = keys, time.Now()
	// A failed write costs only offline sales after a restart, and is tried again with the next fetch.
	if err == nil && c.opts.KeyFile != "" && !bytes.Equal(encoded, r.saved) {
		if err := disk.WriteFile(c.opts.KeyFile, encoded, 0o600); err == nil {
			r.saved = encoded
		}
	}
	return nil
}
