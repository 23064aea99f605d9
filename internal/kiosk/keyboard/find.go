// Package keyboard finds a lane's keyboard-mode barcode scanner among its keyboards, and gives
// the service that one device.
package keyboard

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"syscall"
	"time"

	"fancash-kiosk/internal/base/evdev"
)

// InputFolder holds the input devices, and their lasting names.
const InputFolder = "/dev/input"

const (
	scanTimeout = 30 * time.Second
	// burstEnd is the silence that ends a burst of keys.
	burstEnd = 500 * time.Millisecond
	// A scan has at least shortestScan key presses, which come faster than slowestScanGap on
	// average. Nobody types that fast.
	shortestScan, slowestScanGap = 8, 50 * time.Millisecond
)

// Find asks for one scan, and returns the lasting name of the keyboard that types it. Meanwhile
// it keeps every keyboard's keys to itself, so that the scan reaches no terminal or window.
func Find(ctx context.Context, folder string, out io.Writer) (string, error) {
	keyboards, hint := grabAll(folder)
	if len(keyboards) == 0 {
		return "", errors.New("no keyboard-mode scanner can be read; " + cmp.Or(hint, "plug it in"))
	}
	var watching sync.WaitGroup
	defer watching.Wait()
	bursts := make(chan burst, len(keyboards))
	for node, device := range keyboards {
		defer device.Close()
		watching.Go(func() { watch(node, device, bursts) })
	}
	fmt.Fprintf(out, "Scan any barcode with it now. The keyboards are not heard for up to %v; Esc ends the wait.\n", scanTimeout)
	select {
	case b := <-bursts:
		if !b.isScan() {
			return "", errors.New("no scan came before Esc was pressed")
		}
		return lastingName(folder, b.node)
	case <-time.After(scanTimeout):
		return "", errors.New("no scan came; " + cmp.Or(hint, "check that the scanner is plugged in, is in keyboard mode, and has no delay between its keys"))
	case <-ctx.Done():
		return "", ctx.Err()
	}
}

// grabAll opens and grabs each keyboard. The hint is the remedy for those that it could not.
func grabAll(folder string) (keyboards map[string]*evdev.Keyboard, hint string) {
	keyboards = map[string]*evdev.Keyboard{}
	for _, node := range nodesIn(folder) {
		device, err := evdev.Open(node)
		if errors.Is(err, fs.ErrPermission) {
			hint = "run setup with sudo"
		}
		if err != nil {
			continue
		}
		err = device.Grab()
		if errors.Is(err, syscall.EBUSY) {
			hint = "another program has taken " + node + ". If that is the daemon, first run: sudo systemctl stop fancash-kiosk"
		}
		if err != nil {
			device.Close()
			continue
		}
		keyboards[node] = device
	}
	return keyboards, hint
}

func nodesIn(folder string) []string {
	nodes, _ := filepath.Glob(filepath.Join(folder, "event*")) // the pattern is valid
	return nodes
}

// burst is the key presses of one keyboard between two silences.
type burst struct {
	node        string
	keys        []evdev.Key
	first, last time.Time
}

func (b *burst) isScan() bool {
	return len(b.keys) >= shortestScan && b.last.Sub(b.first) < time.Duration(len(b.keys))*slowestScanGap
}

// cancels reports whether a person has pressed Esc, or Ctrl as in Ctrl-C.
func (b *burst) cancels() bool {
	return slices.ContainsFunc([]evdev.Key{evdev.Escape, evdev.LeftCtrl, evdev.RightCtrl}, func(key evdev.Key) bool { return slices.Contains(b.keys, key) })
}

// watch sends the keyboard's first burst that is a scan or cancels the wait. It waits for the end
// of the burst, so that the rest of a code is not typed once the keyboard is given back.
func watch(node string, device *evdev.Keyboard, found chan<- burst) {
	b := burst{node: node}
	for {
		events, err := device.ReadWithin(burstEnd)
		switch {
		case errors.Is(err, os.ErrDeadlineExceeded) && (b.isScan() || b.cancels()):
			found <- b
			return
		case errors.Is(err, os.ErrDeadlineExceeded):
			b = burst{node: node}
		case err != nil:
			return
		}
		for _, event := range events {
			if !event.Down {
				continue
			}
			if len(b.keys) == 0 {
				b.first = time.Now()
			}
			b.keys, b.last = append(b.keys, event.Key), time.Now()
		}
	}
}

// lastingName returns a name that leads to the same scanner after a replug or a reboot. The
// number of a node does not: it may then be another keyboard's.
func lastingName(folder, node string) (string, error) {
	for _, kind := range []string{"by-id", "by-path"} {
		links, _ := filepath.Glob(filepath.Join(folder, kind, "*")) // the pattern is valid
		for _, link := range links {
			if sameFile(link, node) {
				return link, nil
			}
		}
	}
	return "", fmt.Errorf("the scanner is %s, which has no name in %s/by-id; connect it by USB, or give it a name with a udev rule", node, folder)
}

func sameFile(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	return errA == nil && errB == nil && os.SameFile(infoA, infoB)
}
