package console

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"golang.org/x/term"

	"fancash-kiosk/internal/base/textfile"
)

// maxAnswerBytes is more than the longest code that can be pasted.
const maxAnswerBytes = 16 << 10

// Prompter asks questions on standard error and reads a line for each.
type Prompter struct {
	Out      io.Writer
	stdin    io.Reader
	lines    *bufio.Scanner
	terminal *os.File // nil if the answers are piped in
}

// NewPrompter reads nothing until it is asked to.
func NewPrompter(stdin io.Reader, stderr io.Writer) *Prompter {
	p := &Prompter{Out: stderr, stdin: stdin, lines: bufio.NewScanner(stdin)}
	p.lines.Buffer(nil, maxAnswerBytes)
	if file, ok := stdin.(*os.File); ok && term.IsTerminal(int(file.Fd())) {
		p.terminal = file
	}
	return p
}

// AtTerminal is false if the answers are piped in.
func (p *Prompter) AtTerminal() bool { return p.terminal != nil }

// Ask prints a question and reads the answer. It returns io.EOF once there are no more answers.
func (p *Prompter) Ask(ctx context.Context, question string) (string, error) {
	fmt.Fprintf(p.Out, "%s: ", question)
	return readCancellably(ctx, func() (string, error) {
		if p.lines.Scan() {
			return p.lines.Text(), nil
		}
		fmt.Fprintln(p.Out)
		if err := p.lines.Err(); err != nil {
			return "", fmt.Errorf("an answer may be up to %d bytes: %w", maxAnswerBytes, err)
		}
		return "", io.EOF
	})
}

// AskHidden is Ask without the echo.
func (p *Prompter) AskHidden(ctx context.Context, question string) (string, error) {
	if p.terminal == nil {
		return p.Ask(ctx, question)
	}
	fd := int(p.terminal.Fd())
	if state, err := term.GetState(fd); err == nil {
		defer func() { _ = term.Restore(fd, state) }() // Ctrl-C would leave the echo off
	}
	fmt.Fprintf(p.Out, "%s (hidden): ", question)
	defer fmt.Fprintln(p.Out)
	return readCancellably(ctx, func() (string, error) {
		answer, err := term.ReadPassword(fd)
		return string(answer), err
	})
}

// readCancellably lets Ctrl-C interrupt a read that takes no context.
func readCancellably(ctx context.Context, read func() (string, error)) (string, error) {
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

// ReadInput reads a small text file, or standard input for "-".
func (p *Prompter) ReadInput(path string) (string, error) {
	if path == "-" {
		return textfile.Decode(p.stdin, maxAnswerBytes)
	}
	return textfile.Read(path, maxAnswerBytes)
}

// ReadLine is [Prompter.ReadInput] for a file that must hold a single line, such as a secret.
func (p *Prompter) ReadLine(path string) (string, error) {
	text, err := p.ReadInput(path)
	if err != nil {
		return "", err
	}
	return textfile.Line(text)
}

// NewPIN reads a PIN from a file, or from standard input for "-". If file is empty, it asks.
func (p *Prompter) NewPIN(ctx context.Context, file string) (string, error) {
	if file != "" {
		return p.ReadLine(file)
	}
	digits, err := p.AskHidden(ctx, "Their PIN, 4 to 12 digits")
	if errors.Is(err, io.EOF) {
		return "", errors.New("the PIN is missing; type it, or give --pin-file")
	}
	if err == nil && p.terminal != nil {
		if again, _ := p.AskHidden(ctx, "The PIN again"); again != digits {
			return "", errors.New("the two PINs differ; nothing was changed")
		}
	}
	return digits, err
}
