package protocol

// RunHeader carries a random text that a lane chooses each time it starts. With it the hub tells a lane
// that has started again from a request that was sent before the shutdown and arrives late.
const RunHeader = "Fancash-Run"

// ShutdownRoute takes a lane's last request before an orderly shutdown.
const ShutdownRoute Route[ShutdownRequest, struct{}] = Prefix + "shutdown"

// ShutdownRequest says that the lane has stopped selling, has nothing unsettled, and has uploaded everything up to Cursor.
type ShutdownRequest struct {
	Seen   Seen   `json:"seen"`
	Branch Branch `json:"branch"`
	Cursor Cursor `json:"cursor"`
}
