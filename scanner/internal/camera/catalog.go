package camera

import (
	"cmp"
	"slices"
	"sync"

	"github.com/pion/mediadevices/pkg/driver"
)

// Adapter is a mediadevices driver for video.
type Adapter interface {
	driver.Adapter
	driver.VideoRecorder
}

// registered maps the id of each driver that this package has put in mediadevices' manager to its
// entry. The manager serves the whole process, which may run several Scanners.
var registered = struct {
	sync.Mutex
	entries map[string]*entry
}{entries: map[string]*entry{}}

// entry is a source of frames in the manager.
type entry struct {
	driver.Driver
	// catalog is nil for a driver that the program itself has registered.
	catalog *catalog
	// node and adapter are set for a V4L2 camera.
	node    *node
	adapter *adapter
}

func (e *entry) device() Device {
	info := e.Info()
	return Device{Path: cmp.Or(info.Label, info.Name, e.ID()), Name: cmp.Or(info.Name, info.Label)}
}

// catalog is the sources of frames that one Source can choose from: those that it has registered
// with the manager, and the program's own. A catalog serves one opening, because mediadevices
// cannot use a driver again while a hung call is still inside it.
type catalog struct {
	ids []string // of our drivers
}

// register puts a driver in the manager until the catalog is closed.
func (c *catalog) register(source Adapter, info driver.Info) *entry {
	registered.Lock()
	defer registered.Unlock()
	manager := driver.GetManager()
	// Register does not return the driver's id, so look for the driver that is new.
	known := manager.Query(driver.FilterVideoRecorder())
	info.DeviceType = driver.Camera
	_ = manager.Register(source, info) // it never fails
	added := manager.Query(func(d driver.Driver) bool { return d.Info() == info && !slices.Contains(known, d) })[0]
	e := &entry{Driver: added, catalog: c}
	registered.entries[e.ID()] = e
	c.ids = append(c.ids, e.ID())
	return e
}

// query returns the video drivers that pass the filter, the highest priority first. At equal
// priority ours come first, in the order of their registration.
func (c *catalog) query(filter driver.FilterFn) (found []*entry) {
	registered.Lock()
	defer registered.Unlock()
	for _, d := range driver.GetManager().Query(driver.FilterAnd(driver.FilterVideoRecorder(), filter)) {
		switch e, ours := registered.entries[d.ID()]; {
		case !ours:
			found = append(found, &entry{Driver: d})
		case e.catalog == c:
			found = append(found, e)
		}
	}
	place := func(e *entry) int {
		if e.catalog == nil {
			return len(c.ids)
		}
		return slices.Index(c.ids, e.ID())
	}
	slices.SortFunc(found, func(a, b *entry) int {
		return cmp.Or(cmp.Compare(b.Info().Priority, a.Info().Priority), cmp.Compare(place(a), place(b)), cmp.Compare(a.device().Path, b.device().Path))
	})
	return found
}

// cameras returns what Auto may take. A capture of the screen is used only if it is named.
func (c *catalog) cameras() []*entry {
	return c.query(driver.FilterNot(driver.FilterDeviceType(driver.Screen)))
}

// named returns the drivers that have this label, name or id.
func (c *catalog) named(name string) []*entry {
	return c.query(func(d driver.Driver) bool {
		return d.Info().Label == name || d.Info().Name == name || d.ID() == name
	})
}

// close takes our drivers out of the manager.
func (c *catalog) close() {
	registered.Lock()
	defer registered.Unlock()
	for _, id := range c.ids {
		driver.GetManager().Delete(id)
		delete(registered.entries, id)
	}
	c.ids = nil
}
