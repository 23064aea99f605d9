package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"time"

	"fancash-kiosk/scanner"
)

type decodeCmd struct {
	JSON   bool     `name:"json" help:"Print one JSON object for each file."`
	Raw    bool     `help:"Print assertions in full. Whoever sees one can spend the customer's FanCash."`
	Images []string `arg:"" name:"image" help:"JPEG, PNG or WebP files of up to 52 megapixels."`
}

func (decodeCmd) Help() string {
	return `Exits with status 1 unless every file held a code.

Examples:

	fancash-kiosk decode screenshot.png
	fancash-kiosk decode --json frames/*.jpg`
}

// decodeLine is the result for one file.
type decodeLine struct {
	File     string  `json:"file"`
	DecodeMS float64 `json:"decode_ms"`
	Text     *string `json:"text,omitempty"`
	Error    string  `json:"error,omitempty"`
}

func (c decodeCmd) Run(ctx context.Context, inv *invocation) error {
	unread := 0
	for _, path := range c.Images {
		if err := ctx.Err(); err != nil {
			return err
		}
		line := c.decode(path)
		if line.Text == nil {
			unread++
		}
		out, err := c.format(line)
		if err != nil {
			return err
		}
		if _, err := fmt.Fprintln(inv.stdout, out); err != nil {
			return err
		}
	}
	if unread > 0 {
		return fmt.Errorf("no code was read in %d of %d files", unread, len(c.Images))
	}
	return nil
}

func (c decodeCmd) decode(path string) decodeLine {
	line := decodeLine{File: path}
	decoded, err := decodeImageAt(path)
	if err != nil {
		if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
			err = pathErr.Err // the line names the file already
		}
		line.Error = err.Error()
		return line
	}
	line.DecodeMS = float64(decoded.Elapsed.Round(time.Microsecond)) / float64(time.Millisecond)
	if len(decoded.Texts) == 0 {
		return line
	}
	// Prefer a FanCash code to any other code in the image.
	text := decoded.Texts[max(0, slices.IndexFunc(decoded.Texts, assertionField.MatchString))]
	if !c.Raw {
		text = maskAssertions(text)
	}
	line.Text = &text
	return line
}

func decodeImageAt(path string) (scanner.Decoded, error) {
	file, err := os.Open(path)
	if err != nil {
		return scanner.Decoded{}, err
	}
	defer file.Close()
	return scanner.DecodeImage(file)
}

func (c decodeCmd) format(line decodeLine) (string, error) {
	if c.JSON {
		out, err := json.Marshal(line)
		return escapeUnprintable(string(out)), err
	}
	result := "no code found"
	switch {
	case line.Text != nil:
		result = *line.Text
	case line.Error != "":
		result = "error: " + line.Error
	}
	return escapeUnprintable(line.File + ": " + result), nil
}
