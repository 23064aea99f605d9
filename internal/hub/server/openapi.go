package server

import (
	"fmt"
	"net/http"
	"strings"
	"sync"

	"go.yaml.in/yaml/v4"

	"fancash-kiosk/internal/shared/web/openapi"

	_ "embed"
)

//go:embed openapi.yaml
var openAPISource string

// laneFile is how the hub's OpenAPI file refers to the lane's in the source tree.
const laneFile = "../../shared/web/openapi/openapi.yaml"

// serveOpenAPI serves the hub's file with all that it takes from the lane's copied in,
// because by default some generators of clients do not follow a reference to another file.
func serveOpenAPI(w http.ResponseWriter, r *http.Request) error {
	text, err := selfContainedOpenAPI()
	if err != nil {
		return fmt.Errorf("join the OpenAPI files: %w", err)
	}
	return openapi.Serve(string(text))(w, r)
}

var selfContainedOpenAPI = sync.OnceValues(func() ([]byte, error) {
	var hub, lane yaml.Node
	if err := yaml.Unmarshal([]byte(openAPISource), &hub); err != nil {
		return nil, err
	}
	if err := yaml.Unmarshal([]byte(openapi.Lane), &lane); err != nil {
		return nil, err
	}
	b := bundler{hub: hub.Content[0], lane: lane.Content[0]}
	if err := b.copyReferenced(b.hub, false); err != nil {
		return nil, err
	}
	return yaml.Dump(&hub, yaml.WithIndent(2), yaml.WithLineWidth(-1))
})

// bundler copies parts of the lane's file into the hub's.
type bundler struct{ hub, lane *yaml.Node }

// copyReferenced makes every reference under a node local to the hub's file. isFromLane says
// that the node was copied from the lane's file, so its local references lead there too.
func (b bundler) copyReferenced(node *yaml.Node, isFromLane bool) error {
	ref := valueOf(node, "$ref")
	if ref == nil {
		for _, child := range node.Content {
			if err := b.copyReferenced(child, isFromLane); err != nil {
				return err
			}
		}
		return nil
	}
	pointer, namesLane := strings.CutPrefix(ref.Value, laneFile)
	if !namesLane && !isFromLane {
		return nil
	}
	keys := strings.Split(strings.TrimPrefix(pointer, "#/"), "/")
	target := b.lane
	for _, key := range keys {
		target = valueOf(target, strings.ReplaceAll(key, "~1", "/"))
		if target == nil {
			return fmt.Errorf("the lane's file has no %s", pointer)
		}
	}
	if keys[0] == "paths" {
		*node = *target
		return b.copyReferenced(node, true)
	}
	ref.Value = pointer
	return b.copyComponent(keys[1], keys[2], target)
}

// copyComponent adds one of the lane's components to the hub's, under the same name.
func (b bundler) copyComponent(kind, name string, component *yaml.Node) error {
	components := valueOf(b.hub, "components")
	if valueOf(components, kind) == nil {
		addValue(components, kind, &yaml.Node{Kind: yaml.MappingNode})
	}
	ofKind := valueOf(components, kind)
	switch valueOf(ofKind, name) {
	case component:
		return nil
	case nil:
		addValue(ofKind, name, component)
		return b.copyReferenced(component, true)
	}
	return fmt.Errorf("both files define %s/%s; rename one of them", kind, name)
}

// valueOf returns nil if the node is not a mapping with that key.
func valueOf(mapping *yaml.Node, key string) *yaml.Node {
	for i := 0; mapping.Kind == yaml.MappingNode && i < len(mapping.Content); i += 2 {
		if mapping.Content[i].Value == key {
			return mapping.Content[i+1]
		}
	}
	return nil
}

func addValue(mapping *yaml.Node, key string, value *yaml.Node) {
	mapping.Content = append(mapping.Content, &yaml.Node{Kind: yaml.ScalarNode, Value: key}, value)
}
