package camera

import (
	"cmp"
	"math"
	"slices"

	"github.com/pion/mediadevices/pkg/frame"
	"github.com/pion/mediadevices/pkg/prop"
)

const (
	idealWidth, idealHeight = 1280, 720
	idealRate               = 30
	// slowestRate is the least at which a phone can still be aimed.
	slowestRate = 10
	// maxModePixels is 4K.
	maxModePixels = 4096 * 2160
)

// formats are those that we can read. YUYV, which cameras give without
// converting, comes first, and MJPEG, which costs the most to unpack, last.
var formats = []frame.Format{
	frame.FormatYUYV, frame.FormatUYVY, frame.FormatI420, frame.FormatNV12, frame.FormatNV21, frame.FormatMJPEG,
}

// bestMode picks among the modes that a camera lists, and never makes one up:
// asked for a size that the camera lacks, mediadevices mislabels the frames.
// Size comes before speed, since a dense code needs the pixels.
func bestMode(listed []prop.Media) (prop.Video, bool) {
	var usable []prop.Video
	for _, m := range listed {
		if pixels := m.Width * m.Height; pixels > 0 && pixels <= maxModePixels && slices.Contains(formats, m.FrameFormat) {
			usable = append(usable, m.Video)
		}
	}
	if len(usable) == 0 {
		return prop.Video{}, false
	}
	return slices.MinFunc(usable, func(a, b prop.Video) int {
		return cmp.Or(
			cmp.Compare(min(rate(b), slowestRate), min(rate(a), slowestRate)),
			cmp.Compare(min(b.Height, idealHeight), min(a.Height, idealHeight)),
			cmp.Compare(sizeError(a), sizeError(b)),
			cmp.Compare(math.Abs(rate(a)-idealRate), math.Abs(rate(b)-idealRate)),
			cmp.Compare(slices.Index(formats, a.FrameFormat), slices.Index(formats, b.FrameFormat)),
		)
	}), true
}

// rate rounds, so that 29.97 ties with 30, and gives a camera that lists no
// rates the benefit of the doubt.
func rate(m prop.Video) float64 {
	if m.FrameRate == 0 {
		return idealRate
	}
	return math.Round(float64(m.FrameRate))
}

func sizeError(m prop.Video) float64 {
	return math.Abs(float64(m.Width*m.Height - idealWidth*idealHeight))
}
