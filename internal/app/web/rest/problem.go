package rest

import (
	"encoding/json"
	"errors"
	"fmt"
	"net/http"

	"fancash-kiosk/redeem"
)

// Problem is an RFC 9457 problem document. It is also an error.
type Problem struct {
	Type   string            `json:"type"`
	Title  string            `json:"title"`
	Status int               `json:"status"`
	Code   redeem.ReasonCode `json:"code"`
	Detail string            `json:"detail"`
}

func (p Problem) Error() string { return p.Detail }

// The codes that belong to HTTP rather than to a sale.
const (
	CodeUnauthorized   redeem.ReasonCode = "unauthorized"
	CodeForbidden      redeem.ReasonCode = "forbidden"
	CodeNoSuchRoute    redeem.ReasonCode = "not_found"
	codeWrongMethod    redeem.ReasonCode = "method_not_allowed"
	codeTooLarge       redeem.ReasonCode = "too_large"
	codeBusy           redeem.ReasonCode = "busy"
	CodeStalled        redeem.ReasonCode = "stalled"
	CodeJournalDamaged redeem.ReasonCode = "journal_damaged"
	codeInternal       redeem.ReasonCode = "internal"
)

// Refuse makes a problem.
func Refuse(status int, code redeem.ReasonCode, format string, args ...any) Problem {
	return Problem{"about:blank", http.StatusText(status), status, code, fmt.Sprintf(format, args...)}
}

// BadRequest refuses a request that is wrong in itself.
func BadRequest(format string, args ...any) Problem {
	return Refuse(http.StatusBadRequest, redeem.ReasonBadRequest, format, args...)
}

func statusOf(code redeem.ReasonCode) int {
	switch code {
	case redeem.ReasonBadAmount, redeem.ReasonBadRequest:
		return http.StatusBadRequest
	case redeem.ReasonNoSuchSale:
		return http.StatusNotFound
	case redeem.ReasonTooLateToCancel, redeem.ReasonNotCaptured, redeem.ReasonCaptureIDMissing, redeem.ReasonNothingToResolve:
		return http.StatusConflict
	case redeem.ReasonJournalFailed, redeem.ReasonStopping:
		return http.StatusServiceUnavailable
	default:
		return http.StatusUnprocessableEntity
	}
}

func (m *Mux) writeProblem(w http.ResponseWriter, err error) {
	p, ok := errors.AsType[Problem](err)
	reason, isReason := errors.AsType[redeem.Reason](err)
	switch {
	case ok:
	case isReason:
		p = Refuse(statusOf(reason.Code), reason.Code, "%s", reason.Message)
	default:
		m.log.Error("a request failed", "error", err)
		p = Refuse(http.StatusInternalServerError, codeInternal, "The kiosk failed to answer. Its log has the cause.")
	}
	w.Header().Set("Content-Type", "application/problem+json")
	w.WriteHeader(p.Status)
	_ = json.NewEncoder(w).Encode(p) // the client has gone
}
