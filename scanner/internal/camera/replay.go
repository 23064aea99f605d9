package camera

import (
	"errors"
	"image"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

const (
	// framesPerImage is 2 s, twice as long as a code must be absent to count as gone.
	framesPerImage   = 2 * idealRate
	maxReplayEntries = 10_000
)

// Replay returns a camera that plays the JPEG and PNG files of folder in a
// loop, in the order of their names. It lists them anew for each round, and
// holds one in memory.
func Replay(folder string, load func(path string) (*image.Gray, error)) StandIn {
	return StandIn{Device{Path: folder, Name: "Replay"}, func() Adapter {
		r := &replay{folder: folder, load: load}
		return &pacedDriver{next: r.next}
	}}
}

type replay struct {
	folder     string
	load       func(path string) (*image.Gray, error)
	toPlay     []string
	showing    *image.Gray
	framesLeft int
}

func (r *replay) next() (image.Image, error) {
	if r.framesLeft == 0 {
		if err := r.advance(); err != nil {
			return nil, err
		}
		r.framesLeft = framesPerImage
	}
	r.framesLeft--
	return r.showing, nil
}

func (r *replay) advance() (err error) {
	if len(r.toPlay) == 0 {
		r.toPlay, err = listImages(r.folder)
		if err != nil {
			return explainf("the images to replay are %w (%w): check scanner.replay in the config", ErrGone, err)
		}
	}
	path := r.toPlay[0]
	r.toPlay = r.toPlay[1:]
	r.showing, err = r.load(path)
	if err != nil {
		return explainf("cannot replay %s (%w): replace or remove it", path, err)
	}
	return nil
}

func listImages(folder string) ([]string, error) {
	dir, err := os.Open(folder)
	if err != nil {
		return nil, err
	}
	defer dir.Close()
	names, err := dir.Readdirnames(maxReplayEntries + 1)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	if len(names) > maxReplayEntries {
		return nil, errors.New(folder + " holds over 10,000 files")
	}
	var paths []string
	for _, name := range names {
		switch strings.ToLower(filepath.Ext(name)) {
		case ".jpg", ".jpeg", ".png":
			if !strings.HasPrefix(name, ".") {
				paths = append(paths, filepath.Join(folder, name))
			}
		}
	}
	if len(paths) == 0 {
		return nil, errors.New(folder + " holds no .jpg or .png file")
	}
	slices.Sort(paths)
	return paths, nil
}
