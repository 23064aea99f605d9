package alerts

import (
	"slices"
	"time"

	"fancash-kiosk/internal/base/wait"
)

const (
	firstRetry   = 2 * time.Second
	longestRetry = time.Minute
	// longestRetryAfter limits what a webhook may ask for in its Retry-After header.
	longestRetryAfter = 10 * time.Minute
	// maxRejections is how often a message is tried that the webhook calls malformed, before the next one gets its turn.
	maxRejections = 5
	maxWaiting    = 100
	keepWaiting   = 24 * time.Hour
)

// outbox has the messages that the webhook has not taken. They go in order, so that no end overtakes its beginning.
type outbox struct {
	Messages   []Message `json:"messages,omitempty"`
	Failures   int       `json:"failures,omitempty"` // in a row
	Rejections int       `json:"rejections,omitempty"`
	Failure    string    `json:"failure,omitempty"` // the last one's cause, until a message is taken
	RetryAt    time.Time `json:"retry_at,omitzero"`
}

// attempt is the result of one post.
type attempt struct {
	id      string
	failure *failure // nil if the webhook took the message
}

// due returns the message to post now, or nil.
func (o *outbox) due(now time.Time) *Message {
	isPaused := now.Before(o.RetryAt) && o.RetryAt.Sub(now) <= longestRetryAfter // a longer pause comes from a clock that was set back
	if len(o.Messages) == 0 || isPaused {
		return nil
	}
	return new(o.Messages[0])
}

func (o *outbox) record(a attempt, now time.Time) {
	isPosted := func(m Message) bool { return m.ID == a.id }
	if a.failure == nil {
		*o = outbox{Messages: slices.DeleteFunc(o.Messages, isPosted)}
		return
	}
	pause := max(wait.Backoff(firstRetry, longestRetry, o.Failures), min(a.failure.retryAfter, longestRetryAfter))
	o.Failure, o.RetryAt = a.failure.cause, now.Add(pause)
	o.Failures++
	if a.failure.isRejection {
		o.Rejections++
	}
	if o.Rejections >= maxRejections && len(o.Messages) > 1 {
		o.Messages, o.Rejections = slices.DeleteFunc(o.Messages, isPosted), 0
	}
}

func (o *outbox) dropOld(now time.Time) {
	o.Messages = o.Messages[max(0, len(o.Messages)-maxWaiting):]
	o.Messages = slices.DeleteFunc(o.Messages, func(m Message) bool { return now.Sub(m.Time) > keepWaiting })
}
