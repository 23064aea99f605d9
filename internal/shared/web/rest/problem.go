package rest

import (
	"cmp"
	"encoding/json"
	"errors"
	"net/http"

	"fancash-kiosk/internal/core/sale"
)

// Problem is an RFC 9457 problem document. It is also an error.
type Problem struct {
	Type    string          `json:"type"`
	Title   string          `json:"title"`
	Status  int             `json:"status"`
	Code    sale.ReasonCode `json:"code"`
	Detail  string          `json:"detail"`
	Figures sale.Figures    `json:"figures,omitzero"`
	SaleID  sale.ID         `json:"sale_id,omitempty"` // the sale that a reused key belongs to
}

func (p Problem) Error() string { return p.Detail }

// BadRequest refuses a request that is malformed.
func BadRequest(format string, args ...any) error {
	return sale.Saying(sale.ReasonBadRequest, format, args...)
}

// writeProblem answers with the status that the error's reason declares. Any
// other error is logged, and is not shown to the client.
func (m *Mux) writeProblem(w http.ResponseWriter, err error) {
	reason, isReason := errors.AsType[sale.Reason](err)
	if !isReason {
		m.log.Error("a request failed", "error", err)
		reason = sale.Saying(sale.ReasonInternal, "The %s failed to answer. Its log has the cause.", m.program.Noun())
	}
	status := cmp.Or(sale.SpecOf(reason.Code).Status, http.StatusUnprocessableEntity)
	p := Problem{Type: "about:blank", Title: http.StatusText(status), Status: status, Code: reason.Code, Detail: reason.Message, Figures: reason.Figures}
	if clash, ok := errors.AsType[sale.Clash](err); ok {
		p.SaleID = clash.Sale
	}
	w.Header().Set("Content-Type", "application/problem+json")
	w.WriteHeader(p.Status)
	_ = json.NewEncoder(w).Encode(p) // fails only if the client has disconnected
}
