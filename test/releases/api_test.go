package releases

import (
	"net/url"
	"slices"
	"strings"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"

	kt "fancash-kiosk/internal/testkit/kiosktest"
)

// addAPI trusts the OpenAPI file, because test/e2e checks every route against it.
func (f *facts) addAPI(t *testing.T, fetch func(path string) []byte) {
	loader := openapi3.NewLoader()
	loader.IsExternalRefsAllowed = true // the hub's file refers to the lane's
	loader.ReadFromURIFunc = func(_ *openapi3.Loader, at *url.URL) ([]byte, error) { return fetch(at.Path), nil }
	spec, err := loader.LoadFromURI(&url.URL{Path: "/openapi.yaml"})
	kt.Must(t, err)
	for path, item := range spec.Paths.Map() {
		for method, operation := range item.Operations() {
			route := method + " " + path
			f.add(route, "exists")
			for _, parameter := range slices.Concat(item.Parameters, operation.Parameters) {
				name := parameter.Value.In + " " + parameter.Value.Name
				f.addTaken(route+" "+name, parameter.Value.Schema.Value)
				if parameter.Value.Required {
					f.add(route, demand+"%s", name)
				}
			}
			if body := operation.RequestBody; body != nil {
				for _, content := range body.Value.Content {
					f.addTaken(route+" body", content.Schema.Value)
				}
				if body.Value.Required {
					f.add(route, demand+"a body")
				}
			}
			for status, response := range operation.Responses.Map() {
				for mediaType, content := range response.Value.Content {
					f.add(route, "answers %s with %s", status, mediaType)
					f.addGiven(route+" "+status, "", content.Schema.Value)
				}
			}
		}
	}
}

func typeOf(schema *openapi3.Schema) string { return strings.Join(schema.Type.Slice(), " or ") }

func (f *facts) addTaken(subject string, schema *openapi3.Schema) {
	for _, part := range slices.Concat(schema.AllOf, schema.AnyOf, schema.OneOf) {
		f.addTaken(subject, part.Value)
	}
	f.add(subject, "exists")
	f.add(subject, "may be of type %s", typeOf(schema))
	if schema.Default != nil {
		f.add(subject, "is %v by default", schema.Default)
	}
	for _, choice := range schema.Enum {
		f.add(subject, "may be %v", choice)
	}
	for _, name := range schema.Required {
		f.add(subject, demand+"%s", name)
	}
	for name, field := range schema.Properties {
		f.addTaken(subject+"."+name, field.Value)
	}
	if schema.Items != nil {
		f.addTaken(subject+"[]", schema.Items.Value)
	}
}

func (f *facts) addGiven(subject, path string, schema *openapi3.Schema) {
	for _, part := range schema.AllOf {
		f.addGiven(subject, path, part.Value)
	}
	if path != "" && typeOf(schema) != "" {
		kind := typeOf(schema)
		if schema.Nullable {
			kind += " or null"
		}
		f.add(subject, "gives %s as %s", path, kind)
	}
	for _, choice := range schema.Enum {
		f.add(subject, "%s may be %v", path, choice)
	}
	for _, name := range schema.Required {
		f.add(subject, "always gives %s.%s", path, name)
	}
	for name, field := range schema.Properties {
		f.addGiven(subject, path+"."+name, field.Value)
	}
	if schema.Items != nil {
		f.addGiven(subject, path+"[]", schema.Items.Value)
	}
}

func TestEachChangeToTheAPIThatBreaksATillIsCaught(t *testing.T) {
	const released = `
openapi: 3.0.3
paths:
  /sales:
    post:
      parameters: [{name: wait, in: query, schema: {type: string}}]
      requestBody: {content: {application/json: {schema: {type: object, required: [amount], properties: {amount: {type: string}, order: {type: string}}}}}}
      responses:
        "200": {content: {application/json: {schema: {type: object, required: [id], properties: {id: {type: string}, state: {type: string, enum: [paid]}}}}}}
`
	changed := func(before, after string) []string {
		var was, is facts
		was.addAPI(t, func(string) []byte { return []byte(released) })
		is.addAPI(t, func(string) []byte { return []byte(strings.Replace(released, before, after, 1)) })
		return breaks(was, is)
	}
	for before, after := range map[string]string{
		"/sales": "/orders", "post:": "put:", "name: wait": "name: timeout", "in: query": "in: query, required: true",
		"order:": "order_id:", "[amount]": "[amount, order]", "id: {type: string": "id: {type: integer",
		"{id: {": "{id: {nullable: true, ", "[id]": "[]", "[paid]": "[settled]", `"200"`: `"201"`,
	} {
		if len(changed(before, after)) == 0 {
			t.Errorf("%s for %s passes", after, before)
		}
	}
	for before, after := range map[string]string{
		"[amount]": "[]", "[paid]": "[paid, void]", "state:": "left: {type: string}, state:",
		"order:": "tip: {type: object, required: [amount]}, order:",
	} {
		if broken := changed(before, after); len(broken) > 0 {
			t.Errorf("%s for %s is taken for a break: %v", after, before, broken)
		}
	}
}
