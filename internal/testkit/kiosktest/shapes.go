package kiosktest

import (
	"compress/gzip"
	"io"
	"os"
	"reflect"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"
)

// Contains reports whether got has all that want has. Fields may be added, and
// the advice reworded.
func Contains(got, want any) bool {
	switch want := want.(type) {
	case map[string]any:
		fields, _ := got.(map[string]any)
		for name, value := range want {
			if name != "advice" && !Contains(fields[name], value) {
				return false
			}
		}
		return true
	case []any:
		items, _ := got.([]any)
		for i := range want {
			if len(items) != len(want) || !Contains(items[i], want[i]) {
				return false
			}
		}
		return true
	}
	return reflect.DeepEqual(got, want)
}

// ForbidExtras makes a field that the file does not describe a failure. The
// served file allows them, so that clients keep working when one is added.
func ForbidExtras(schema *openapi3.SchemaRef) {
	if schema == nil {
		return
	}
	if len(schema.Value.Properties) > 0 {
		schema.Value.AdditionalProperties.Has = new(false)
	}
	ForbidExtras(schema.Value.Items)
	for _, property := range schema.Value.Properties {
		ForbidExtras(property)
	}
}

// Unzipped reads a gzipped file.
func Unzipped(t *testing.T, path string) []byte {
	file, err := os.Open(path)
	Must(t, err)
	defer file.Close()
	reader, err := gzip.NewReader(file)
	Must(t, err)
	content, err := io.ReadAll(reader)
	Must(t, err)
	return content
}
