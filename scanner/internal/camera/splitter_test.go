package camera

import (
	"bufio"
	"errors"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
)

func split(stream io.Reader) (frames []string, err error) {
	s := frameSplitter{stream: bufio.NewReaderSize(stream, 16)}
	for {
		frame, err := s.next()
		if err != nil {
			return frames, err
		}
		frames = append(frames, string(frame))
	}
}

const (
	frameStart, frameEnd = "\xff\xd8", "\xff\xd9"
	frameScan            = "\xff\xda\x00\x03x" + "data with \xff\x00 and \xff\xd3 and \xff\xff\x00 in it"
	plainFrame           = frameStart + frameScan + frameEnd
)

func TestAStreamIsCutIntoFrames(t *testing.T) {
	withThumbnail := frameStart + "\xff\xe1\x00" + string(rune(2+len(plainFrame))) + plainFrame + frameScan + frameEnd
	for name, c := range map[string]struct {
		stream string
		want   []string
	}{
		"back to back":          {plainFrame + plainFrame, []string{plainFrame, plainFrame}},
		"multipart":             {"--x\r\n\r\n" + plainFrame + "\x00\x00\r\n--x\r\n\r\n" + plainFrame, []string{plainFrame, plainFrame}},
		"a thumbnail":           {withThumbnail + plainFrame, []string{withThumbnail, plainFrame}},
		"no end marker":         {frameStart + frameScan + plainFrame, []string{frameStart + frameScan, plainFrame}},
		"two start markers":     {frameStart + plainFrame, []string{plainFrame}},
		"joined in mid-frame":   {frameScan + frameEnd + plainFrame, []string{plainFrame}},
		"cut off":               {plainFrame + withThumbnail[:10], []string{plainFrame}},
		"a frame with no image": {frameStart + frameEnd + plainFrame, []string{plainFrame}},
	} {
		if got, err := split(iotest.OneByteReader(strings.NewReader(c.stream))); !slices.Equal(got, c.want) || !errors.Is(err, io.EOF) {
			t.Errorf("%s: got %q, %v", name, got, err)
		}
	}
}

func TestAFrameThatNeverEndsIsRefused(t *testing.T) {
	if frames, err := split(strings.NewReader(frameStart + frameScan + strings.Repeat("x", maxFrameBytes) + frameEnd)); len(frames) > 0 || !errors.Is(err, errNoFrame) {
		t.Errorf("got %d frames and %v", len(frames), err)
	}
}
