package scanner

import (
	"bytes"
	"image/png"
	"os"
	"path/filepath"
	"testing"
	"testing/synctest"
	"time"
)

func putReplayFile(t *testing.T, folder, name string, content []byte) {
	t.Helper()
	if err := os.WriteFile(filepath.Join(folder, name), content, 0o600); err != nil {
		t.Fatal(err)
	}
}

func putReplayImage(t *testing.T, folder, name, text string) {
	t.Helper()
	var file bytes.Buffer
	if err := png.Encode(&file, smallFrame(t, text)); err != nil {
		t.Fatal(err)
	}
	putReplayFile(t, folder, name, file.Bytes())
}

func TestReplayScansOncePerLoopAndSkipsOtherFiles(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		folder := t.TempDir()
		putReplayImage(t, folder, "1.PNG", alice)
		putReplayImage(t, folder, "2.png", "")
		putReplayFile(t, folder, "3.jpg", []byte("damaged"))
		putReplayFile(t, folder, "notes.txt", nil)
		r := newRig(Options{Replay: folder, Camera: "/nowhere"}).start(t)
		time.Sleep(11 * time.Second)
		r.wantTexts(t, alice, alice, alice)
		r.wantCamera(t, Working, "")
	})
}

func TestReplayOfOneCodeScansOnce(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		folder := t.TempDir()
		putReplayImage(t, folder, "1.png", alice)
		r := newRig(Options{Replay: folder}).start(t)
		time.Sleep(7 * time.Second)
		r.wantTexts(t, alice)
	})
}

func TestReplayWithNothingToPlaySaysWhyAndRecovers(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		folder := filepath.Join(t.TempDir(), "frames")
		r := newRig(Options{Replay: folder}).start(t)
		time.Sleep(2 * time.Second)
		r.wantCamera(t, Lost, "no such file")

		if err := os.Mkdir(folder, 0o700); err != nil {
			t.Fatal(err)
		}
		time.Sleep(2 * time.Second)
		r.wantCamera(t, Lost, "holds no .jpg or .png")

		putReplayFile(t, folder, "1.png", []byte("damaged"))
		time.Sleep(4 * time.Second)
		r.wantCamera(t, Lost, "1.png")

		putReplayImage(t, folder, "1.png", alice)
		time.Sleep(2 * time.Second)
		r.wantTexts(t, alice)
	})
}
