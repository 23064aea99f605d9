package sale

import (
	"maps"
	"slices"
	"strings"
	"time"
)

// Step is one line of a sale's history. Programs go by its Kind and the fields
// after that. Text says the same in English, for people.
type Step struct {
	At        time.Time `json:"at"`
	Text      string    `json:"text"`
	By        string    `json:"by,omitempty"`
	TraceID   string    `json:"trace_id,omitempty"`
	TraceTime string    `json:"trace_time,omitempty"` // the timestamp that Fanatics gave with the trace id
	Hub       bool      `json:"hub,omitempty"`        // the step happened at the hub

	Kind    StepKind   `json:"kind,omitempty"` // empty in a step that an older release wrote
	Op      Operation  `json:"op,omitempty"`
	Amount  Amount     `json:"amount,omitempty"`
	Reason  ReasonCode `json:"reason,omitempty"`
	Finding Finding    `json:"finding,omitempty"`
	Lane    string     `json:"lane,omitempty"` // the joined lane that took a return
}

// StepKind says what happened in a step.
type StepKind string

// stepTexts is filled as the program starts, and only read afterwards.
var stepTexts = map[StepKind]string{}

// declareStep takes a kind with its text, in which {op}, {amount}, {reason} and
// {finding} stand for the fields of a [Step].
func declareStep(kind StepKind, text string) StepKind {
	stepTexts[kind] = text
	return kind
}

// StepTexts gives every kind of step, with its text.
func StepTexts() map[StepKind]string { return maps.Clone(stepTexts) }

// The kinds of step. Run "make generate" after a change.
var (
	StepEntered         = declareStep("entered", "sale of {amount} entered")
	StepCodeRead        = declareStep("code_read", "code read")
	StepApproved        = declareStep("approved", "approved for {amount}")
	StepAcceptedOffline = declareStep("accepted_offline", "accepted offline for {amount}")
	StepDeclined        = declareStep("declined", "declined: {reason}")
	StepCancelled       = declareStep("cancelled", "cancelled")

	StepSending          = declareStep("sending", "sending {op} of {amount}")
	StepCallDone         = declareStep("call_done", "{op} done")
	StepCallRefused      = declareStep("call_refused", "{op} refused")
	StepCallUnknown      = declareStep("call_unknown", "{op} has an unknown result")
	StepCallNotDelivered = declareStep("call_not_delivered", "{op} not delivered")
	StepCustomerRefused  = declareStep("customer_refused", "Fanatics refused")
	StepBlocked          = declareStep("blocked", "cannot settle yet")
	StepWrittenOff       = declareStep("written_off", "cannot collect: {reason}")

	StepRefundAsked       = declareStep("refund_asked", "refund of {amount} asked for")
	StepRefundDeducted    = declareStep("refund_deducted", "refund of {amount} taken off what is to be collected")
	StepRefundNotResent   = declareStep("refund_not_resent", "refund not sent again, since Fanatics might pay it twice")
	StepRefundProven      = declareStep("refund_proven_by_balance", "refund of {amount} was paid, as the balance shows")
	StepResendAsked       = declareStep("refund_resend_asked", "refund of {amount} is to be sent again, on a manager's word that it was not paid")
	StepRefundMayBePaid   = declareStep("refund_may_be_paid", "refund of {amount} not sent, since it may have been paid before a restore or a join")
	StepRefundRejected    = declareStep("refund_rejected", "refund of {amount} not sent. {detail}")
	StepRefundSentByLane  = declareStep("refund_sent_by_lane", "the hub is away, so the lane sends the refund of {amount} itself")
	StepRefundWaitsForHub = declareStep("refund_waits_for_hub", "refund of {amount} written down here, for the hub")
	StepRefundHandedToHub = declareStep("refund_handed_to_hub", "refund of {amount} handed to the hub, which has its result")

	StepSyncAsked        = declareStep("sync_asked", "sync asked for")
	StepRetryAsked       = declareStep("retry_asked", "retry asked for")
	StepResolved         = declareStep("resolved", "resolved")
	StepResolvedAs       = declareStep("resolved_as", "resolved as {finding}")
	StepQuarantined      = declareStep("quarantined", "held for review: the journal was restored from an older copy")
	StepLaneRetired      = declareStep("lane_retired", "lane retired")
	StepJournalForked    = declareStep("journal_forked", "two copies of the lane's journal have this sale, so the hub keeps it")
	StepHubChangeDropped = declareStep("hub_change_dropped", "the change made at the hub was dropped, since the sale had moved on at its lane")
)

// A full history drops steps from its middle, so that a sale which is retried
// for days keeps both its first steps and its latest.
const (
	maxHistory     = 120
	keptFirstSteps = 40
)

// Note adds a step to the history, and gives it the edit's time and its text.
func (e Edit) Note(step Step) { e.NoteWith(step, "") }

// NoteWith is [Edit.Note] with a detail for people, such as an error's message or a manager's note.
func (e Edit) NoteWith(step Step, detail string) {
	if len(e.History) >= maxHistory {
		byMachine := func(step Step) bool { return step.By == "" }
		if i := slices.IndexFunc(e.History[keptFirstSteps:], byMachine); i >= 0 {
			e.History = slices.Delete(e.History, keptFirstSteps+i, keptFirstSteps+i+1)
		}
	}
	step.At, step.Text = e.At, describe(step, detail)
	e.History = append(e.History, step)
}

// describe gives a step's text. The detail follows a colon, unless the text has a place for it.
func describe(step Step, detail string) string {
	text, after, hasPlace := strings.Cut(stepTexts[step.Kind], "{detail}")
	text = strings.Replace(text, "{op}", string(step.Op), 1)
	text = strings.Replace(text, "{amount}", step.Amount.String(), 1)
	text = strings.Replace(text, "{reason}", spellOut(step.Reason), 1)
	text = strings.Replace(text, "{finding}", string(step.Finding), 1)
	if step.Lane != "" {
		text += " at lane " + step.Lane
	}
	if detail != "" && !hasPlace {
		text += ": "
	}
	return text + detail + after
}

// SameStep reports whether two copies of a sale have the same step.
func SameStep(a, b Step) bool {
	if a.Kind == "" || b.Kind == "" {
		return sameLegacyStep(a, b)
	}
	return a.At.Equal(b.At) && a.By == b.By && a.Kind == b.Kind && a.Op == b.Op && a.Amount == b.Amount
}

// firstStep finds the earliest step of a kind.
func (s *Sale) firstStep(kind StepKind) (Step, bool) {
	for _, step := range s.History {
		if kindOf(step) == kind {
			return step, true
		}
	}
	return Step{}, false
}

// Waited is how long the sale took from having its customer to its outcome.
func Waited(s *Sale) time.Duration {
	if read, ok := s.firstStep(StepCodeRead); ok {
		return max(0, s.DecidedAt.Sub(read.At))
	}
	return 0
}
