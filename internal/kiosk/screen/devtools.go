package screen

// This file speaks the little of Chromium's DevTools protocol that a reload needs. On the
// pipe, each message is JSON and ends with a NUL. chromedp speaks it only over a port.

import (
	"bufio"
	"encoding/json"
	"errors"
	"io"
	"log/slog"
	"time"
)

// reloadPause is the least time between two reloads of a page, so that one which crashes at once does not use a whole core.
const reloadPause = time.Second

// message is a command or an event, with the fields that are used here.
type message struct {
	ID      int    `json:"id"`
	Session string `json:"sessionId,omitempty"`
	Method  string `json:"method"`
	Params  params `json:"params"`
}

type params struct {
	Discover bool   `json:"discover,omitempty"`
	Flatten  bool   `json:"flatten,omitempty"`
	Target   string `json:"targetId,omitempty"`
	Session  string `json:"sessionId,omitempty"`
}

// reloadCrashedPages returns when the browser closes the pipe. It is attached to a page only while it reloads that page.
func reloadCrashedPages(events io.Reader, commands io.Writer, log *slog.Logger) error {
	lastID := 0
	send := func(command message) error {
		lastID++
		command.ID = lastID
		text, err := json.Marshal(command)
		if err == nil {
			_, err = commands.Write(append(text, 0))
		}
		return err
	}
	in, reloadedAt := bufio.NewReader(events), map[string]time.Time{}
	err := send(message{Method: "Target.setDiscoverTargets", Params: params{Discover: true}})
	for err == nil {
		var event message
		event, err = receive(in)
		switch {
		case event.Method == "Target.targetCrashed":
			log.Warn("a page has crashed, and is loaded again")
			time.Sleep(time.Until(reloadedAt[event.Params.Target].Add(reloadPause)))
			reloadedAt[event.Params.Target] = time.Now()
			err = send(message{Method: "Target.attachToTarget", Params: params{Target: event.Params.Target, Flatten: true}})
		case event.Method == "Target.attachedToTarget":
			err = send(message{Method: "Page.reload", Session: event.Params.Session})
		case event.ID != 0 && event.Session != "": // the reply to the reload
			err = send(message{Method: "Target.detachFromTarget", Params: params{Session: event.Session}})
		}
	}
	if errors.Is(err, io.EOF) {
		return nil
	}
	return err
}

func receive(in *bufio.Reader) (event message, err error) {
	text, err := in.ReadBytes(0)
	if err != nil {
		return event, err
	}
	err = json.Unmarshal(text[:len(text)-1], &event)
	return event, err
}
