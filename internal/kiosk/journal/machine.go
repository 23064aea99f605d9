package journal

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"io/fs"
	"os"
	"path"
	"slices"
	"strings"
)

// Machine tells one computer from another, by hashes of what any user can read.
// A part may be missing at one start and there at the next.
type Machine struct {
	System string   `json:"system,omitempty"` // the installation, which a cloned card shares
	Board  string   `json:"board,omitempty"`  // the serial number of a Raspberry Pi and its like
	Ports  []string `json:"ports,omitempty"`  // the burnt-in addresses of network ports
}

// MachineVariable names the environment variable that stands in for the hardware, for tests.
const MachineVariable = "FANCASH_KIOSK_MACHINE"

// NamedMachine returns a machine that differs from the machine of every other name.
func NamedMachine(name string) Machine { return Machine{System: digest(name)} }

// ThisMachine returns the machine that the program runs on.
func ThisMachine() Machine {
	if name := os.Getenv(MachineVariable); name != "" {
		return NamedMachine(name)
	}
	return readMachine(os.DirFS("/"))
}

func readMachine(root fs.FS) Machine {
	read := func(name string) string {
		content, _ := fs.ReadFile(root, name)
		return strings.Trim(string(content), " \n\x00")
	}
	m := Machine{Board: digest(read("sys/firmware/devicetree/base/serial-number"))}
	if id := read("etc/machine-id"); id != read("run/machine-id") { // with a read-only /etc, systemd makes a new id at each boot
		m.System = digest(id)
	}
	ports, _ := fs.Glob(root, "sys/class/net/*") // Glob fails only for a bad pattern
	for _, port := range ports {
		// A virtual port has no device, and one on USB may be swapped or moved.
		device, _ := fs.ReadLink(root, port)
		const burntIn = "0"
		if !strings.Contains(device, "/virtual/") && !strings.Contains(device, "/usb") && read(path.Join(port, "addr_assign_type")) == burntIn {
			if address := digest(read(path.Join(port, "address"))); address != "" {
				m.Ports = append(m.Ports, address)
			}
		}
	}
	return m
}

// digest hashes a value. It returns "" for a value that is empty or all zeros.
func digest(value string) string {
	if strings.Trim(value, "0:") == "" {
		return ""
	}
	sum := sha256.Sum256([]byte("fancash-kiosk journal " + value))
	return hex.EncodeToString(sum[:8])
}

func (m Machine) differs(other Machine) bool {
	if m.Board != "" && other.Board != "" {
		return m.Board != other.Board || differ(m.System, other.System)
	}
	shared := slices.ContainsFunc(m.Ports, func(port string) bool { return slices.Contains(other.Ports, port) })
	return differ(m.System, other.System) || (len(m.Ports) > 0 && len(other.Ports) > 0 && !shared)
}

const maxPorts = 8

// mergedWith adds what is seen at this start to what was seen before, since a port may appear only
// after the daemon has started.
func (m Machine) mergedWith(now Machine) Machine {
	ports := slices.Clone(now.Ports)
	for _, port := range m.Ports {
		if !slices.Contains(ports, port) {
			ports = append(ports, port)
		}
	}
	return Machine{cmp.Or(now.System, m.System), cmp.Or(now.Board, m.Board), ports[:min(len(ports), maxPorts)]}
}

// AreDifferent reports whether two machines are known not to be the same one.
func AreDifferent(a, b Machine) bool { return a.differs(b) }
