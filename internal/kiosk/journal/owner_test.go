package journal

import (
	"io/fs"
	"maps"
	"slices"
	"testing"
	"testing/fstest"

	"fancash-kiosk/internal/core/daybook"
)

func foreignSales(t *testing.T, s *Store) (seqs []uint64) {
	for _, sale := range all(t, s, daybook.Query{}) {
		if one, err := s.Sale(sale.ID); err != nil || one.Foreign != sale.Foreign {
			t.Errorf("%s is read in two ways: %v", sale.ID, err)
		}
		if sale.Foreign {
			seqs = append(seqs, sale.Seq)
		}
	}
	return seqs
}

func TestAJournalFoundElsewhereSetsAsideWhatItBroughtUntilItIsAdopted(t *testing.T) {
	home := Place{"s", "3", NamedMachine("a")}
	original, _ := filled(t, 2)
	for range 2 {
		s := openAt(t, original, home)
		if got := foreignSales(t, s); got != nil {
			t.Fatalf("at home, %v are foreign", got)
		}
		must(t, s.Close())
	}
	for name, c := range map[string]struct {
		dir   string
		place Place
	}{
		"another lane":           {original, Place{"s", "4", home.Machine}},
		"another site":           {original, Place{"t", "3", home.Machine}},
		"another machine":        {original, Place{"s", "3", NamedMachine("b")}},
		"format 1, another lane": {formatOne(t, 2), Place{"s", "4", home.Machine}},
	} {
		dir := copyOf(t, c.dir)
		s := openAt(t, dir, c.place)
		add(t, s, sample(2))
		must(t, s.Close())
		s = openAt(t, dir, c.place)
		if _, foreign := s.Foreign(); !foreign || !slices.Equal(foreignSales(t, s), []uint64{1, 2}) {
			t.Errorf("%s: %v are foreign", name, foreignSales(t, s))
		}
		must(t, s.Adopt())
		adopted := foreignSales(t, s)
		must(t, s.Close())
		if restarted := foreignSales(t, openAt(t, dir, c.place)); adopted != nil || restarted != nil {
			t.Errorf("%s: %v and %v are foreign after adoption", name, adopted, restarted)
		}
	}
}

func TestMachinesAreToldApartWithoutFalseAlarms(t *testing.T) {
	file := func(name, text string) fstest.MapFS { return fstest.MapFS{name: {Data: []byte(text)}} }
	port := func(bus, name, assigned, address string) fstest.MapFS {
		device := "devices/" + bus + "/net/" + name
		return fstest.MapFS{
			"sys/class/net/" + name:               {Mode: fs.ModeSymlink, Data: []byte("../../" + device)},
			"sys/" + device + "/address":          {Data: []byte(address + "\n")},
			"sys/" + device + "/addr_assign_type": {Data: []byte(assigned + "\n")},
		}
	}
	type parts = []fstest.MapFS
	machine := func(parts parts) Machine {
		root := fstest.MapFS{}
		for _, part := range parts {
			maps.Copy(root, part)
		}
		return readMachine(root)
	}
	id := func(id string) fstest.MapFS { return file("etc/machine-id", id) }
	board := func(serial string) fstest.MapFS {
		return file("sys/firmware/devicetree/base/serial-number", serial+"\x00")
	}
	card, wired, wireless := id("a"), port("pci", "eth0", "0", "aa:01"), port("pci", "wlan0", "0", "aa:02")
	for name, c := range map[string]struct {
		before, after parts
		differs       bool
	}{
		"a cloned card in another PC":  {parts{card, wired}, parts{card, port("pci", "eth0", "0", "bb:01")}, true},
		"a cloned card in another Pi":  {parts{card, board("1")}, parts{card, board("2")}, true},
		"another installation":         {parts{card, wired}, parts{id("b"), wired}, true},
		"a port renamed by an upgrade": {parts{card, wired}, parts{card, port("pci", "enp1s0", "0", "aa:01")}, false},
		"a port that comes up late":    {parts{card, wired, wireless}, parts{card, wireless}, false},
		"no port yet":                  {parts{card, wired}, parts{card}, false},
		"a Pi whose port changes":      {parts{card, board("1"), wired}, parts{card, board("1"), wireless}, false},
		"a swapped USB adapter":        {parts{card, port("pci/usb1", "eth0", "0", "aa:03")}, parts{card, port("pci/usb1", "eth0", "0", "aa:04")}, false},
		"a random address":             {parts{card, port("pci", "wlan0", "3", "aa:03")}, parts{card, port("pci", "wlan0", "3", "aa:04")}, false},
		"a virtual port":               {parts{card, port("virtual", "br0", "0", "aa:03")}, parts{card, port("virtual", "br0", "0", "aa:04")}, false},
		"an id for each boot":          {parts{card, file("run/machine-id", "a")}, parts{id("b"), file("run/machine-id", "b")}, false},
	} {
		if got := machine(c.before).differs(machine(c.after)); got != c.differs {
			t.Errorf("%s: differs is %v", name, got)
		}
	}
	if seen := machine(parts{wired, wireless}).mergedWith(machine(parts{wired})); seen.differs(machine(parts{wireless})) {
		t.Error("a port that was missing at one start has been forgotten")
	}
}
