package web

import (
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"strings"

	"fancash-kiosk/redeem"
	"fancash-kiosk/store"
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
	codeUnauthorized   redeem.ReasonCode = "unauthorized"
	codeForbidden      redeem.ReasonCode = "forbidden"
	codeNoSuchRoute    redeem.ReasonCode = "not_found"
	codeWrongMethod    redeem.ReasonCode = "method_not_allowed"
	codeTooLarge       redeem.ReasonCode = "too_large"
	codeBusy           redeem.ReasonCode = "busy"
	codeStalled        redeem.ReasonCode = "stalled"
	codeJournalDamaged redeem.ReasonCode = "journal_damaged"
	codeInternal       redeem.ReasonCode = "internal"
)

func problem(status int, code redeem.ReasonCode, format string, args ...any) Problem {
	return Problem{"about:blank", http.StatusText(status), status, code, fmt.Sprintf(format, args...)}
}

func badRequest(format string, args ...any) Problem {
	return problem(http.StatusBadRequest, redeem.ReasonBadRequest, format, args...)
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

func (s *Server) writeProblem(w http.ResponseWriter, err error) {
	p, ok := errors.AsType[Problem](err)
	reason, isReason := errors.AsType[redeem.Reason](err)
	switch {
	case ok:
	case isReason:
		p = problem(statusOf(reason.Code), reason.Code, "%s", reason.Message)
	case errors.Is(err, store.ErrDamaged):
		s.Logger.Error("the journal is damaged", "error", err)
		p = problem(http.StatusInternalServerError, codeJournalDamaged, "Cannot answer, since %v. Run fancash-kiosk doctor.", err)
	default:
		s.Logger.Error("a request failed", "error", err)
		p = problem(http.StatusInternalServerError, codeInternal, "The kiosk failed to answer. Its log has the cause.")
	}
	w.Header().Set("Content-Type", "application/problem+json")
	w.WriteHeader(p.Status)
	_ = json.NewEncoder(w).Encode(p) // the client has gone
}

// withProblems answers what matches no route with a problem document too.
func (s *Server) withProblems(mux *http.ServeMux) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if _, pattern := mux.Handler(r); pattern != "" {
			mux.ServeHTTP(w, r)
			return
		}
		var allowed []string
		for _, method := range []string{http.MethodGet, http.MethodPost, http.MethodDelete} {
			other := r.Clone(r.Context())
			other.Method = method
			if _, pattern := mux.Handler(other); pattern != "" {
				allowed = append(allowed, method)
			}
		}
		if len(allowed) == 0 {
			s.writeProblem(w, problem(http.StatusNotFound, codeNoSuchRoute, "There is no such route. /openapi.yaml lists them."))
			return
		}
		w.Header().Set("Allow", strings.Join(allowed, ", "))
		s.writeProblem(w, problem(http.StatusMethodNotAllowed, codeWrongMethod, "This route takes %s.", strings.Join(allowed, " or ")))
	})
}
