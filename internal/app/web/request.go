package web

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"net/http"
	"strconv"
	"strings"
	"time"

	"fancash-kiosk/internal/disk/textfile"
	"fancash-kiosk/redeem"
)

const (
	maxBodyBytes = 64 << 10
	maxWait      = 5 * time.Minute
)

// readJSON decodes the body, or leaves the fields empty if there is none. An
// unknown field is refused: a misspelt allow_partial must not pass unnoticed.
func readJSON[T any](w http.ResponseWriter, r *http.Request) (body T, err error) {
	text, err := textfile.DecodeVerbatim(http.MaxBytesReader(w, r.Body, maxBodyBytes), maxBodyBytes)
	if errors.As(err, new(*http.MaxBytesError)) {
		return body, problem(http.StatusRequestEntityTooLarge, codeTooLarge, "The body is larger than %d bytes.", maxBodyBytes)
	}
	if err != nil {
		return body, badRequest("The body did not arrive whole. Send it again.")
	}
	if strings.TrimSpace(text) == "" {
		return body, nil
	}
	decoder := json.NewDecoder(strings.NewReader(text))
	decoder.DisallowUnknownFields()
	err = decoder.Decode(&body)
	wrongType, isWrongType := errors.AsType[*json.UnmarshalTypeError](err)
	switch {
	case isWrongType && wrongType.Field == "amount":
		return body, redeem.Reason{Code: redeem.ReasonBadAmount, Message: `The amount must be a JSON string of dollars and cents, like "12.50".`}
	case isWrongType && wrongType.Field != "":
		return body, badRequest("%s has the wrong JSON type. See /openapi.yaml.", wrongType.Field)
	case err != nil && strings.HasPrefix(err.Error(), "json: unknown field"):
		return body, badRequest("The body has an %.40s. /openapi.yaml lists the fields.", strings.TrimPrefix(err.Error(), "json: "))
	case err != nil || strings.TrimSpace(text[decoder.InputOffset():]) != "":
		return body, badRequest("The body is not one JSON object.")
	}
	return body, nil
}

func writeJSON[T any](w http.ResponseWriter, status int, value T) error {
	body, err := json.Marshal(value)
	if err != nil {
		return err
	}
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(status)
	_, _ = w.Write(append(body, '\n')) // the client has gone
	return nil
}

// slots limits how many of something are open.
type slots chan struct{}

func (s slots) take(what string) (release func(), err error) {
	select {
	case s <- struct{}{}:
		return func() { <-s }, nil
	default:
		return nil, problem(http.StatusTooManyRequests, codeBusy, "%d %s are open already. Close some, and try again.", cap(s), what)
	}
}

// waitFor returns a context that ends when the request's wait parameter runs
// out, the client leaves or the daemon stops.
func (s *Server) waitFor(r *http.Request, byDefault time.Duration) (ctx context.Context, done func(), err error) {
	text := cmp.Or(r.URL.Query().Get("wait"), byDefault.String())
	if _, err := strconv.Atoi(text); err == nil {
		text += "s"
	}
	wait, err := time.ParseDuration(text)
	if err != nil || wait < 0 || wait > maxWait {
		return nil, nil, badRequest("wait must be a length of time from 0s to %v, like 30s.", maxWait)
	}
	release, err := s.waits.take("requests")
	if err != nil {
		return nil, nil, err
	}
	ctx, cancel := context.WithTimeout(r.Context(), wait)
	stop := context.AfterFunc(s.closing, cancel)
	return ctx, func() { stop(); cancel(); release() }, nil
}

type actorKey struct{}

// actingAs makes a door's knowledge of who is there override the body's "by".
func actingAs(r *http.Request, name string) *http.Request {
	return r.WithContext(context.WithValue(r.Context(), actorKey{}, name))
}

// actor is the name that a sale's history gets.
func actor(r *http.Request, stated string) string {
	known, _ := r.Context().Value(actorKey{}).(string)
	return cmp.Or(known, stated)
}
