package imager

import (
	"math"
	"time"
)

const (
	exposureUnit = 100 * time.Microsecond
	// The assumed effect of the highest and the lowest gain, relative to the default.
	maxGain, minGain = 8, 0.25
)

// sensor splits an amount of light into exposure time and gain. A light of 1 is one period of
// the lamps' flicker at the default gain.
//
// That period, 8 or 10 ms, is the shortest exposure that shows no bands from the lamps. It
// also spans two pulses of a dimmed OLED screen, and is short enough to avoid blur from a
// hand.
type sensor struct {
	time, gain      Range
	period, longest float64 // in exposureUnit
	// commonOnly keeps the time to commonTimes.
	commonOnly bool
}

func newSensor(c Capabilities) sensor {
	s := sensor{time: c.Exposure, gain: c.Gain, period: float64(c.Flicker) / float64(exposureUnit)}
	s.gain.Default = max(s.gain.Min, min(s.gain.Default, s.gain.Max))
	// A longer time than a frame's would lower the rate.
	s.longest = max(s.shortest(), float64(s.time.nearest(float64(c.FrameTime/exposureUnit)-float64(max(s.time.Step, 1))/2)))
	s.period = max(1, min(s.period, s.longest))
	return s
}

func (s *sensor) gainLimits() (least, most float64) {
	least, most = 1, 1
	if s.gain.Default > s.gain.Min {
		least = minGain
	}
	if s.gain.Default < s.gain.Max {
		most = maxGain
	}
	return least, most
}

func (s *sensor) shortest() float64 { return max(float64(s.time.Min), 1) }

// clamp returns the nearest light that the camera can give.
func (s *sensor) clamp(light float64) float64 {
	least, most := s.gainLimits()
	return max(s.shortest()*least/s.period, min(light, s.longest*most/s.period))
}

func (s *sensor) settingsFor(light float64) Settings {
	least, most := s.gainLimits()
	span := s.period * light
	if light > 1 {
		// Raise the gain before the time. Lengthen the time in whole flicker periods where
		// possible.
		span = s.period * math.Ceil(light/most)
		if most == 1 && light < 2 {
			span = s.period * light
		}
	}
	exposure := s.legalTime(span)
	gain := max(least, min(light*s.period/max(float64(exposure), 1), most))
	value := float64(s.gain.Default)
	switch {
	case light > 1 && most > 1:
		value += (float64(s.gain.Max) - value) * math.Log(max(gain, 1)) / math.Log(maxGain)
	case span < s.shortest():
		// Not down to the minimum, which on some sensors is black.
		value -= (value - float64(s.gain.Min)) * (1 - gain)
	}
	return Settings{Exposure: exposure, Gain: s.gain.nearest(value)}
}

// commonTimes are the only exposure times that some cameras take: a second, halved again and again.
var commonTimes = []float64{1, 2, 5, 10, 20, 39, 78, 156, 312, 625, 1250, 2500, 5000, 10000}

// legalTime returns the exposure time that is nearest to span, of those that may be set.
func (s *sensor) legalTime(span float64) int32 {
	span = max(s.shortest(), min(span, s.longest))
	if !s.commonOnly {
		return s.time.nearest(span)
	}
	best, bestGap := span, math.Inf(1)
	for _, common := range commonTimes {
		if gap := math.Abs(math.Log(common / span)); gap < bestGap && common >= s.shortest() && common <= s.longest {
			best, bestGap = common, gap
		}
	}
	return s.time.nearest(best)
}
