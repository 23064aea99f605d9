package venue

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"io"
	"net/http"
	"strconv"
	"strings"

	"fancash-kiosk/internal/core/sale"
	"fancash-kiosk/internal/shared/protocol"
)

// Handler serves the lanes, under [protocol.Prefix]. A lane is known by the key in
// the request's TLS state.
func (v *Venue) Handler() http.Handler {
	mux := http.NewServeMux()
	mux.HandleFunc("POST "+string(protocol.JoinRoute), answer(func(r *http.Request, key protocol.KeyHash) (protocol.JoinReply, error) {
		var req protocol.JoinRequest
		body, err := readBody(r, smallBody)
		if err == nil {
			err = decode(body, &req)
		}
		if err != nil {
			return protocol.JoinReply{}, err
		}
		return v.join(r.Context(), key, req)
	}))
	serve(v, mux, protocol.FeedRoute, v.identify, v.storeUpload)
	serve(v, mux, protocol.NewsRoute, v.identify, v.news)
	serve(v, mux, protocol.ReserveRoute, v.identify, v.reserve)
	serve(v, mux, protocol.ShutdownRoute, v.identify, v.recordShutdown)
	serve(v, mux, protocol.LeaveRoute, v.identifyActive, v.leave)
	serve(v, mux, protocol.HoldRoute, v.identify, v.allowHold)
	serve(v, mux, protocol.RefundRoute, v.identifyActive, v.refundFrom)
	serve(v, mux, protocol.SaleRoute, v.identifyActive, v.saleForLane)
	serve(v, mux, protocol.WalletRoute, v.identifyActive, func(ctx context.Context, _ *member, fan sale.FanID) (sale.Wallet, error) { return v.wallet(ctx, fan) })
	serve(v, mux, protocol.TokenRoute, v.identifyForToken, v.relayToken)
	mux.HandleFunc("/", answer(func(*http.Request, protocol.KeyHash) (struct{}, error) { return struct{}{}, newerLane("a route") }))
	return mux
}

// smallBody is larger than the uploads of a lane that has no backlog.
const smallBody = 32 << 10

// serve adds a route for members. It checks the lane's key before it reads the
// body, and decodes only one large upload at a time.
func serve[Request, Reply any](v *Venue, mux *http.ServeMux, route protocol.Route[Request, Reply],
	identify func(context.Context, protocol.KeyHash) (*member, error), do func(context.Context, *member, Request) (Reply, error),
) {
	mux.HandleFunc("POST "+string(route), answer(func(r *http.Request, key protocol.KeyHash) (reply Reply, err error) {
		from, err := identify(r.Context(), key)
		if err != nil {
			return reply, err
		}
		if from != nil {
			from.run = runOf(r)
		}
		body, err := readBody(r, protocol.MaxBody)
		if err != nil {
			return reply, err
		}
		handle := func() error {
			var req Request
			if err := decode(body, &req); err != nil {
				return err
			}
			reply, err = do(r.Context(), from, req)
			return err
		}
		if len(body) > smallBody && string(route) == string(protocol.FeedRoute) {
			err = v.backlog.Do(r.Context(), handle)
		} else {
			err = handle()
		}
		return reply, err
	}))
}

func answer[Reply any](do func(*http.Request, protocol.KeyHash) (Reply, error)) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		var reply Reply
		key, err := peerKey(r)
		if err == nil {
			reply, err = do(r, key)
		}
		w.Header().Set("Content-Type", "application/json")
		w.Header().Set(protocol.VersionHeader, strconv.Itoa(protocol.Version))
		if err == nil {
			_ = json.NewEncoder(w).Encode(reply) // the lane has gone, and will ask again
			return
		}
		reason, known := errors.AsType[sale.Reason](Explain(err))
		if !known {
			reason = sale.Saying(sale.ReasonHubAway, "The request was cut short.")
		}
		w.WriteHeader(cmp.Or(sale.SpecOf(reason.Code).StatusToLane, http.StatusConflict))
		_ = json.NewEncoder(w).Encode(reason)
	}
}

func peerKey(r *http.Request) (protocol.KeyHash, error) {
	if r.TLS == nil || len(r.TLS.PeerCertificates) == 0 {
		return "", sale.Saying(sale.ReasonLaneUnknown, "These routes are for lanes, which show their key in the TLS handshake.")
	}
	switch version, _ := strconv.Atoi(r.Header.Get(protocol.VersionHeader)); { // zero if the header is not a number
	case version > protocol.Version:
		return "", newerLane("protocol " + strconv.Itoa(version))
	case version < 1:
		return "", sale.Saying(sale.ReasonMalformedUpload, "The request does not say which protocol it speaks.")
	}
	return protocol.HashOf(r.TLS.PeerCertificates[0]), nil
}

func newerLane(what string) error {
	return sale.Saying(sale.ReasonLaneNewer, "The lane is newer than the hub: it uses %s that the hub does not know. Upgrade fancash-hub; the lane keeps its sales until then.", what)
}

func readBody(r *http.Request, limit int64) ([]byte, error) {
	tooLarge := sale.Saying(sale.ReasonTooLarge, "The upload is larger than the %d KB that the hub takes. Nothing of it was stored.", limit>>10)
	if r.ContentLength > limit {
		return nil, tooLarge
	}
	body, err := io.ReadAll(io.LimitReader(r.Body, limit+1))
	switch {
	case err != nil:
		return nil, sale.Saying(sale.ReasonMalformedUpload, "The upload was cut off. Nothing of it was stored.")
	case int64(len(body)) > limit:
		return nil, tooLarge
	}
	return body, nil
}

// decode refuses a field that it does not know, since storing the sale without it would lose a fact.
func decode[T any](body []byte, into *T) error {
	decoder := json.NewDecoder(bytes.NewReader(body))
	decoder.DisallowUnknownFields()
	err := decoder.Decode(into)
	if err == nil && decoder.More() {
		err = errors.New("more follows its end")
	}
	switch {
	case err == nil:
		return nil
	case strings.HasPrefix(err.Error(), "json: unknown field"):
		return newerLane("a field")
	}
	return sale.Saying(sale.ReasonMalformedUpload, "The upload is malformed (%.200v). Nothing of it was stored.", err.Error())
}
