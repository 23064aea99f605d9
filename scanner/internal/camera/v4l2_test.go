package camera

import (
	"errors"
	"image"
	"path/filepath"
	"syscall"
	"testing"

	"github.com/pion/mediadevices/pkg/driver"
)

// described gives a driver the label and the name that discovery would.
type described struct {
	driver.Driver
	driver.VideoRecorder
	info driver.Info
}

func (d described) Info() driver.Info { return d.info }

func asNode(t *testing.T, file, name string, camera *fake) driver.Driver {
	t.Helper()
	d, err := register(camera)
	if err != nil {
		t.Fatal(err)
	}
	return described{d, d.(driver.VideoRecorder), driver.Info{Label: file + ";" + file, Name: name}}
}

func TestAutoTakesTheFirstUSBNodeThatHasPictures(t *testing.T) {
	stream, err := openFirst(nodesOf([]driver.Driver{
		asNode(t, "video10", "Second;usb-2", &fake{modes: vga}),
		asNode(t, "video0", "Tuner;pci-1", &fake{modes: vga}),
		asNode(t, "video3", "First;usb-1", &fake{modes: vga}),
		asNode(t, "video2", "Metadata;usb-1", &fake{}),
	}))
	if err != nil || stream.Device != (Device{"/dev/video3", "First"}) {
		t.Errorf("got %+v, %v", stream, err)
	}
}

func TestAutoDoesNotTakeAnImageProcessorForACamera(t *testing.T) {
	_, err := openFirst(nodesOf([]driver.Driver{asNode(t, "video14", "bcm2835-isp;platform:bcm2835-isp", &fake{modes: vga})}))
	if !errors.Is(err, ErrGone) {
		t.Errorf("got %v", err)
	}
}

func TestAnotherCameraIsNeverTaken(t *testing.T) {
	other := &fake{modes: vga}
	nodes := nodesOf([]driver.Driver{
		asNode(t, "video0", "Busy;usb-1", &fake{modes: vga, recordErr: syscall.EBUSY}),
		asNode(t, "video1", "Other;usb-2", other),
	})
	if _, err := openFirst(nodes); !errors.Is(err, ErrBusy) {
		t.Errorf("auto: %v", err)
	}
	if _, err := openNamed(nodes, "/link", "/dev/video0"); !errors.Is(err, ErrBusy) {
		t.Errorf("by a link: %v", err)
	}
	if _, err := openNamed(nodes, "/home/video1", "/home/video1"); !errors.Is(err, errNotCamera) {
		t.Errorf("a plain file: %v", err)
	}
	if _, err := Open(filepath.Join(t.TempDir(), "video1")); !errors.Is(err, ErrGone) {
		t.Errorf("missing: %v", err)
	}
	if other.opens != 0 {
		t.Error("the other camera was opened")
	}
}

func TestSimulatedCameraSurvivesASearchForRealOnes(t *testing.T) {
	stream, err := Simulate(func() image.Image { return image.NewGray(image.Rect(0, 0, 2, 2)) })
	if err != nil {
		t.Fatal(err)
	}
	defer stream.Close()
	discover()
	if err := stream.Read(new(image.Gray)); err != nil {
		t.Error(err)
	}
}
