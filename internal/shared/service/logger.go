package service

import (
	"io"
	"log/slog"
)

// NewLogger makes the log of either program. It leaves out lines below the level.
func NewLogger(w io.Writer, level slog.Level) *slog.Logger {
	return slog.New(slog.NewTextHandler(w, &slog.HandlerOptions{Level: level}))
}
