package main

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"os"
	"strings"

	"golang.org/x/term"

	"fancash-kiosk/internal/disk/textfile"
)

// maxAnswerBytes is above the longest code that can be pasted.
const maxAnswerBytes = 16 << 10

// prompter asks questions on standard error and reads a line for each.
type prompter struct {
	out      io.Writer
	lines    *bufio.Scanner
	terminal *os.File // nil if the answers are piped in
}

func newPrompter(inv *invocation) *prompter {
	p := &prompter{out: inv.stderr, lines: bufio.NewScanner(inv.stdin)}
	p.lines.Buffer(nil, maxAnswerBytes)
	if file, ok := inv.stdin.(*os.File); ok && term.IsTerminal(int(file.Fd())) {
		p.terminal = file
	}
	return p
}

// ask returns io.EOF once there are no more answers.
func (p *prompter) ask(ctx context.Context, question string) (string, error) {
	fmt.Fprintf(p.out, "%s: ", question)
	return untilDone(ctx, func() (string, error) {
		if p.lines.Scan() {
			return p.lines.Text(), nil
		}
		fmt.Fprintln(p.out)
		if err := p.lines.Err(); err != nil {
			return "", fmt.Errorf("an answer may be up to %d bytes: %w", maxAnswerBytes, err)
		}
		return "", io.EOF
	})
}

// askHidden is ask without the echo.
func (p *prompter) askHidden(ctx context.Context, question string) (string, error) {
	if p.terminal == nil {
		return p.ask(ctx, question)
	}
	fd := int(p.terminal.Fd())
	if state, err := term.GetState(fd); err == nil {
		defer func() { _ = term.Restore(fd, state) }() // Ctrl-C would leave the echo off
	}
	fmt.Fprintf(p.out, "%s (hidden): ", question)
	defer fmt.Fprintln(p.out)
	return untilDone(ctx, func() (string, error) {
		answer, err := term.ReadPassword(fd)
		return string(answer), err
	})
}

// untilDone lets Ctrl-C end a read, which knows no context.
func untilDone(ctx context.Context, read func() (string, error)) (string, error) {
	var answer string
	done := make(chan error, 1)
	go func() {
		var err error
		answer, err = read()
		done <- err
	}()
	select {
	case err := <-done:
		return strings.TrimSpace(answer), err
	case <-ctx.Done():
		return "", ctx.Err()
	}
}

// readInput reads a small text file, or standard input for "-".
func (inv *invocation) readInput(path string) (string, error) {
	if path == "-" {
		return textfile.Decode(inv.stdin, maxAnswerBytes)
	}
	return textfile.Read(path, maxAnswerBytes)
}
