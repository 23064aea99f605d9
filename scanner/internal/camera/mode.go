package camera

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/pion/mediadevices/pkg/frame"
	"github.com/pion/mediadevices/pkg/prop"

	"fancash-kiosk/internal/base/cameraspec"
	"fancash-kiosk/scanner/internal/mjpeg"
	"fancash-kiosk/scanner/internal/v4l2"
)

const (
	idealWidth, idealHeight = 1280, 720
	idealRate               = 30
	// slowestRate is the lowest frame rate at which a customer can still aim a phone. Below
	// smoothRate, a faster mode is preferred to one nearer the ideal size.
	slowestRate, smoothRate = 10, 24
	maxModes                = 2048
)

// mode is a way in which a camera can stream.
type mode struct {
	format string // one of cameraspec.Formats
	v4l2.Size
	interval v4l2.Interval // zero if the camera lists none
}

func (m mode) String() string {
	if m.interval.Rate() == 0 {
		return fmt.Sprintf("%s %dx%d", m.format, m.Width, m.Height)
	}
	return fmt.Sprintf("%s %dx%d at %.4g fps", m.format, m.Width, m.Height, m.interval.Rate())
}

// video describes the mode as mediadevices does.
func (m mode) video() prop.Video {
	return prop.Video{FrameFormat: frame.Format(m.format), Width: int(m.Width), Height: int(m.Height), FrameRate: float32(m.interval.Rate())}
}

// modeOf is the reverse of video.
func modeOf(v prop.Video) mode {
	m := mode{format: string(v.FrameFormat), Size: v4l2.Size{Width: uint32(v.Width), Height: uint32(v.Height)}}
	if v.FrameFormat == frame.FormatYUY2 {
		m.format = frame.FormatYUYV
	}
	if v.FrameRate > 0 {
		m.interval = v4l2.Interval{Numerator: 1000, Denominator: uint32(1000 * v.FrameRate)}
	}
	return m
}

// bestOffer picks among the modes that a driver lists: the best that matches named, or else the
// best of all. A driver that lists none is asked for the ideal one.
func bestOffer(offers []prop.Media, named cameraspec.Mode) prop.Media {
	if len(offers) == 0 {
		return prop.Media{Video: prop.Video{Width: idealWidth, Height: idealHeight, FrameRate: idealRate}}
	}
	matching := slices.DeleteFunc(slices.Clone(offers), func(offer prop.Media) bool { return !modeOf(offer.Video).matches(named) })
	if len(matching) > 0 {
		offers = matching
	}
	return slices.MinFunc(offers, func(a, b prop.Media) int { return compareModes(modeOf(a.Video), modeOf(b.Video)) })
}

// rate returns the frame rate, rounded so that 29.97 ties with 30. A camera that lists no
// rates is assumed to run at idealRate.
func (m mode) rate() float64 { return math.Round(cmp.Or(m.interval.Rate(), idealRate)) }

func (m mode) pixels() float64 { return float64(m.Width) * float64(m.Height) }

func (m mode) hasValidSize() bool { return m.pixels() > 0 && m.pixels() <= mjpeg.MaxPixels }

func (m mode) matches(named cameraspec.Mode) bool {
	return (named.Format == "" || named.Format == m.format) &&
		(named.Width == 0 || named.Width == int(m.Width) && named.Height == int(m.Height)) &&
		(named.Rate == 0 || m.interval.Rate() == 0 || math.Round(named.Rate) == m.rate())
}

func formatOf(fourcc v4l2.FourCC) (string, bool) {
	for name, p := range packings {
		if v4l2.Code(p.fourcc) == fourcc {
			return name, true
		}
	}
	return "", false
}

// modesOf lists the modes that we can read, the best first. Where the camera offers a range of
// sizes or rates, it lists the configured one and a few common ones.
func modesOf(device *v4l2.Device, named cameraspec.Mode) (modes []mode) {
	sizes := []v4l2.Size{{Width: idealWidth, Height: idealHeight}, {Width: 640, Height: 480}, {Width: 320, Height: 240}}
	if named.Width > 0 {
		sizes = append(sizes, v4l2.Size{Width: uint32(named.Width), Height: uint32(named.Height)})
	}
	intervals := []v4l2.Interval{{Numerator: 1, Denominator: idealRate}, {Numerator: 1, Denominator: idealRate / 2}}
	if named.Rate > 0 {
		intervals = append(intervals, v4l2.Interval{Numerator: 1000, Denominator: uint32(1000 * named.Rate)})
	}
	for _, fourcc := range device.Formats() {
		format, readable := formatOf(fourcc)
		if !readable {
			continue
		}
		for _, size := range device.Sizes(fourcc, sizes) {
			m := mode{format: format, Size: size}
			if !m.hasValidSize() || len(modes) >= maxModes {
				continue
			}
			listed := device.Intervals(fourcc, size, intervals)
			if len(listed) == 0 {
				modes = append(modes, m)
			}
			for _, m.interval = range listed {
				modes = append(modes, m)
			}
		}
	}
	slices.SortStableFunc(modes, compareModes)
	return modes
}

// compareModes puts size before speed, since a dense code needs the pixels.
func compareModes(a, b mode) int {
	sizeError := func(m mode) float64 { return math.Abs(m.pixels() - idealWidth*idealHeight) }
	return cmp.Or(
		cmp.Compare(min(b.rate(), slowestRate), min(a.rate(), slowestRate)),
		cmp.Compare(min(b.Height, idealHeight), min(a.Height, idealHeight)),
		cmp.Compare(min(b.rate(), smoothRate), min(a.rate(), smoothRate)),
		cmp.Compare(sizeError(a), sizeError(b)),
		cmp.Compare(min(b.rate(), idealRate), min(a.rate(), idealRate)),
		cmp.Compare(a.rate(), b.rate()),
		cmp.Compare(slices.Index(cameraspec.Formats, a.format), slices.Index(cameraspec.Formats, b.format)),
	)
}
