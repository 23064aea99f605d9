package rest

import (
	"context"
	"encoding/json"
	"errors"
	"net/http"
	"strings"

	"fancash-kiosk/internal/base/textfile"
	"fancash-kiosk/internal/core/sale"
)

const maxBodyBytes = 64 << 10

// ReadJSON decodes the body, or leaves the fields empty if there is none. An
// unknown field is refused: a misspelt allow_partial must not pass unnoticed.
func ReadJSON[T any](w http.ResponseWriter, r *http.Request) (body T, err error) {
	text, err := textfile.DecodeVerbatim(http.MaxBytesReader(w, r.Body, maxBodyBytes), maxBodyBytes)
	if errors.As(err, new(*http.MaxBytesError)) {
		return body, sale.Saying(sale.ReasonTooLarge, "The body is larger than %d bytes.", maxBodyBytes)
	}
	if err != nil {
		return body, BadRequest("The body did not arrive whole. Send it again.")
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
		return body, sale.Reason{Code: sale.ReasonBadAmount, Message: `The amount must be a JSON string of dollars and cents, like "12.50".`}
	case isWrongType && wrongType.Field != "":
		return body, BadRequest("%s has the wrong JSON type. See /openapi.yaml.", wrongType.Field)
	case err != nil && strings.HasPrefix(err.Error(), "json: unknown field"):
		return body, BadRequest("The body has an %.40s. /openapi.yaml lists the fields.", strings.TrimPrefix(err.Error(), "json: "))
	case err != nil || strings.TrimSpace(text[decoder.InputOffset():]) != "":
		return body, BadRequest("The body is not one JSON object.")
	}
	return body, nil
}

// WriteJSON answers with a value.
func WriteJSON[T any](w http.ResponseWriter, status int, value T) error {
	body, err := json.Marshal(value)
	if err != nil {
		return err
	}
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(status)
	_, _ = w.Write(append(body, '\n')) // fails only if the client has disconnected
	return nil
}

type actorKey struct{}

// WithActor lets a guard decide which name is recorded for a request. The function
// receives the name that the body states in "by".
func WithActor(r *http.Request, name func(stated string) string) *http.Request {
	return r.WithContext(context.WithValue(r.Context(), actorKey{}, name))
}

// Actor returns the name to record in a sale's history.
func Actor(r *http.Request, stated string) string {
	if name, ok := r.Context().Value(actorKey{}).(func(string) string); ok {
		return name(stated)
	}
	return stated
}

// NoContent answers with status 204.
func NoContent(w http.ResponseWriter) error {
	w.WriteHeader(http.StatusNoContent)
	return nil
}

// SaleID is the sale that the path names.
func SaleID(r *http.Request) sale.ID { return sale.ID(r.PathValue("id")) }
