//go:build linux

// Command typist plugs in a keyboard through the kernel's uinput, and types each line of its
// standard input on the US layout, followed by Enter. The keyboard is unplugged when the input ends.
//
//	typist NAME
package main

import (
	"bufio"
	"errors"
	"log"
	"os"
	"slices"
	"time"

	"golang.org/x/sys/unix"

	"fancash-kiosk/internal/base/evdev"
	"fancash-kiosk/internal/base/evdev/evdevtest"
)

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: typist NAME")
	}
	if err := run(os.Args[1]); err != nil {
		log.Fatal(err)
	}
}

func run(name string) error {
	device, err := os.OpenFile("/dev/uinput", os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	defer device.Close()
	if err := create(device, name); err != nil {
		return err
	}
	lines := bufio.NewScanner(os.Stdin)
	for lines.Scan() {
		// Each write is well within the kernel's queue. Fewer writes are quicker under emulation.
		for events := range slices.Chunk(evdevtest.US.Type(lines.Text()+"\r"), 12) {
			if _, err := device.Write(evdevtest.Encode(events)); err != nil {
				return err
			}
			time.Sleep(5 * time.Millisecond)
		}
	}
	return lines.Err()
}

// create uses the requests and the structure uinput_user_dev of linux/uinput.h.
func create(device *os.File, name string) error {
	const setEventType, setKey, createDevice = 0x40045564, 0x40045565, 0x5501
	const descriptionSize = 80 + 8 + 4 + 4*64*4 // the name, the ids, and what only a joystick has
	fd := int(device.Fd())
	errs := []error{unix.IoctlSetInt(fd, setEventType, unix.EV_KEY)}
	for key := evdev.Escape; key <= evdev.RightAlt; key++ {
		errs = append(errs, unix.IoctlSetInt(fd, setKey, int(key)))
	}
	description := make([]byte, descriptionSize)
	copy(description, name)
	_, err := device.Write(description)
	return errors.Join(append(errs, err, unix.IoctlSetInt(fd, createDevice, 0))...)
}
