package settings

import (
	"reflect"
	"slices"
	"testing"
)

func TestEachKeyIsDescribedWithItsTrueDefault(t *testing.T) {
	const dir = "/etc/fancash"
	for _, key := range Keys() {
		if key.Meaning == "" {
			t.Errorf("describe %s in manual.go, and run make generate", key.Name)
		}
		lane, hub := Default(dir), DefaultHub(dir)
		settings := lane.settings(dir)
		if !key.AtLane {
			settings = hub.settings(dir)
		}
		err := settings[slices.IndexFunc(settings, func(s setting) bool { return s.key == key.Name })].checkAndSet(key.Default)
		if err != nil || !reflect.DeepEqual(lane, Default(dir)) || !reflect.DeepEqual(hub, DefaultHub(dir)) {
			t.Errorf("%q is not the default of %s: %v", key.Default, key.Name, err)
		}
	}
	if len(descriptions) != len(Keys()) {
		t.Errorf("%d keys are described, and there are %d", len(descriptions), len(Keys()))
	}
}
