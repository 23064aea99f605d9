// Package textfile reads small text files in the encodings and with the line ends that common
// editors save.
package textfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	xunicode "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"
)

// tidy normalises line ends, and removes or replaces the invisible characters that come from
// web pages and DOS editors.
var tidy = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n", "\u00a0", " ", "\u202f", " ", "\u3000", " ",
	"\ufeff", "", "\u200b", "", "\x1a", "")

// Read returns a file's text as Decode does.
func Read(path string, limit int) (string, error) {
	file, err := os.Open(path)
	if errors.Is(err, fs.ErrPermission) {
		return "", fmt.Errorf("%w (run with sudo, or mend the file's owner)", err)
	}
	if err != nil {
		return "", err
	}
	defer file.Close()
	text, err := Decode(file, limit)
	if err != nil {
		return "", fmt.Errorf("%s: %w", path, err)
	}
	return text, nil
}

// Decode is DecodeVerbatim with "\n" line ends and no invisible characters.
func Decode(r io.Reader, limit int) (string, error) {
	text, err := DecodeVerbatim(r, limit)
	return strings.TrimRight(tidy.Replace(text), "\x00"), err
}

// DecodeVerbatim reads at most limit bytes of UTF-8, UTF-16 or UTF-32, and
// returns UTF-8 with no byte-order mark. Bytes of any other encoding become
// U+FFFD, which matters only where the caller uses them.
func DecodeVerbatim(r io.Reader, limit int) (string, error) {
	raw, err := io.ReadAll(io.LimitReader(r, int64(limit)+1))
	if err != nil {
		return "", err
	}
	if len(raw) > limit {
		return "", fmt.Errorf("it is larger than %d bytes, so it is likely the wrong file", limit)
	}
	text, _, err := transform.Bytes(encodingOf(raw).NewDecoder(), raw)
	return string(text), err
}

// encodingOf detects the encoding from the byte-order mark. Without a mark, it detects UTF-16
// from the zero byte of an ASCII first character.
func encodingOf(raw []byte) encoding.Encoding {
	has := func(prefix string) bool { return bytes.HasPrefix(raw, []byte(prefix)) }
	switch {
	case has("\xff\xfe\x00\x00"), has("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case has("\xff\xfe"), len(raw) >= 2 && raw[1] == 0:
		return xunicode.UTF16(xunicode.LittleEndian, xunicode.UseBOM)
	case has("\xfe\xff"), has("\x00"):
		return xunicode.UTF16(xunicode.BigEndian, xunicode.UseBOM)
	}
	return xunicode.UTF8BOM
}

// ErrEmpty says that a file has no line.
var ErrEmpty = errors.New("is empty")

// Line returns the one line of a file that holds a secret. Its errors never quote it.
func Line(text string) (string, error) {
	line := strings.TrimSpace(text)
	switch {
	case line == "":
		return "", ErrEmpty
	case strings.Contains(line, "\n"):
		return "", errors.New("has more than one line, and must hold the secret alone")
	case strings.ContainsFunc(line, func(r rune) bool { return r == utf8.RuneError || unicode.IsControl(r) }):
		return "", errors.New("is not plain text, and must be saved as UTF-8")
	}
	return line, nil
}
