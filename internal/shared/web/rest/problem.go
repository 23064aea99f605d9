package rest

import (
	"encoding/json"
	"errors"
	"fmt"
	"net/http"

	"fancash-kiosk/internal/core/sale"
)

// Problem is an RFC 9457 problem document. It is also an error.
type Problem struct {
	Type   string          `json:"type"`
	Title  string          `json:"title"`
	Status int             `json:"status"`
	Code   sale.ReasonCode `json:"code"`
	Detail string          `json:"detail"`
	SaleID sale.ID         `json:"sale_id,omitempty"` // the sale that a reused key belongs to
}

func (p Problem) Error() string { return p.Detail }

// The codes that belong to HTTP rather than to a sale.
const (
	CodeUnauthorized   sale.ReasonCode = "unauthorized"
	CodeForbidden      sale.ReasonCode = "forbidden"
	CodeNoSuchRoute    sale.ReasonCode = "not_found"
	codeWrongMethod    sale.ReasonCode = "method_not_allowed"
	codeTooLarge       sale.ReasonCode = "too_large"
	codeBusy           sale.ReasonCode = "busy"
	CodeStalled        sale.ReasonCode = "stalled"
	CodeJournalDamaged sale.ReasonCode = "journal_damaged"
	codeInternal       sale.ReasonCode = "internal"
)

// Refuse makes a problem.
func Refuse(status int, code sale.ReasonCode, format string, args ...any) Problem {
	return Problem{Type: "about:blank", Title: http.StatusText(status), Status: status, Code: code, Detail: fmt.Sprintf(format, args...)}
}

// BadRequest refuses a request that is wrong in itself.
func BadRequest(format string, args ...any) Problem {
	return Refuse(http.StatusBadRequest, sale.ReasonBadRequest, format, args...)
}

func statusOf(code sale.ReasonCode) int {
	switch code {
	case sale.ReasonBadAmount, sale.ReasonBadRequest:
		return http.StatusBadRequest
	case sale.ReasonNoSuchSale:
		return http.StatusNotFound
	case sale.ReasonTooLateToCancel, sale.ReasonNotCaptured, sale.ReasonCaptureIDMissing, sale.ReasonNothingToResolve, sale.ReasonCannotRetry, sale.ReasonScanGone:
		return http.StatusConflict
	case sale.ReasonJournalFailed, sale.ReasonStopping:
		return http.StatusServiceUnavailable
	default:
		return http.StatusUnprocessableEntity
	}
}

func (m *Mux) writeProblem(w http.ResponseWriter, err error) {
	p, ok := errors.AsType[Problem](err)
	reason, isReason := errors.AsType[sale.Reason](err)
	switch {
	case ok:
	case isReason:
		p = Refuse(statusOf(reason.Code), reason.Code, "%s", reason.Message)
	default:
		m.log.Error("a request failed", "error", err)
		p = Refuse(http.StatusInternalServerError, codeInternal, "The %s failed to answer. Its log has the cause.", m.program.Noun())
	}
	if clash, ok := errors.AsType[sale.Clash](err); ok {
		p.SaleID = clash.Sale
	}
	w.Header().Set("Content-Type", "application/problem+json")
	w.WriteHeader(p.Status)
	_ = json.NewEncoder(w).Encode(p) // the client has gone
}
