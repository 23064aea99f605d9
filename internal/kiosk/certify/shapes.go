package certify

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"net/http"
	"path"
	"regexp"
	"slices"
	"strings"
)

const maxReplyBytes = 256 << 10

// recorder notes the shape of each reply: its field names and their types. The
// only values that it keeps are error codes, since any other may be a secret.
type recorder struct {
	next   http.RoundTripper
	step   string // what the trial is doing
	shapes []Shape
}

// Shape is one reply with its values left out.
type Shape struct {
	Step   string `json:"step"`
	Call   string `json:"call"`
	Status int    `json:"status"`
	Body   string `json:"body"`
}

// stepGot2xx reports whether the last reply belongs to the current step, and is a 2xx.
func (r *recorder) stepGot2xx() bool {
	if len(r.shapes) == 0 {
		return false
	}
	last := r.shapes[len(r.shapes)-1]
	return last.Step == r.step && last.Status/100 == 2
}

func (r *recorder) RoundTrip(req *http.Request) (*http.Response, error) {
	resp, err := r.next.RoundTrip(req)
	if err != nil {
		return nil, err
	}
	defer resp.Body.Close()
	body, err := io.ReadAll(io.LimitReader(resp.Body, maxReplyBytes))
	if err != nil {
		return nil, err
	}
	shape := fmt.Sprintf("%d bytes that are not JSON", len(body))
	if json.Valid(body) {
		shape = shapeOf("", body)
	}
	r.shapes = append(r.shapes, Shape{r.step, path.Base(req.URL.Path), resp.StatusCode, shape})
	copied := *resp
	copied.Body = io.NopCloser(bytes.NewReader(body))
	return &copied, nil
}

var (
	plainName = regexp.MustCompile(`^[A-Za-z_][A-Za-z_0-9]{0,39}$`)
	errorCode = regexp.MustCompile(`^"([a-z]+(_[a-z]+)+|[A-Z]+(_[A-Z]+)*)"$`)
)

func shapeOf(field string, value json.RawMessage) string {
	value = bytes.TrimSpace(value)
	switch value[0] {
	case '{':
		var fields map[string]json.RawMessage
		_ = json.Unmarshal(value, &fields) // the caller has checked that it is valid JSON
		var parts []string
		for _, name := range slices.Sorted(maps.Keys(fields)) {
			if plainName.MatchString(name) {
				parts = append(parts, name+": "+shapeOf(name, fields[name]))
			} else {
				parts = append(parts, "…")
			}
		}
		return "{" + strings.Join(parts, ", ") + "}"
	case '[':
		var items []json.RawMessage
		_ = json.Unmarshal(value, &items)
		if len(items) == 0 {
			return "[]"
		}
		return "[" + shapeOf(field, items[0]) + "]"
	case '"':
		if (field == "error" || field == "code") && len(value) < 40 && errorCode.Match(value) {
			return string(value)
		}
		return "string"
	case 't', 'f':
		return "boolean"
	case 'n':
		return "null"
	}
	return "number"
}
