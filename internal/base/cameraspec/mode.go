// Package cameraspec parses the settings scanner.mode and scanner.controls. Package config
// uses it to refuse bad values, and package scanner to apply them.
package cameraspec

import (
	"errors"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// Formats names the pixel formats that can be read, the cheapest and the
// commonest first.
var Formats = []string{
	"YUYV", "UYVY", "YVYU", "VYUY", "GREY", "I420", "YV12", "NV12", "NV21", "NV16", "NV61", "NV24", "NV42", "422P",
	"Y10", "Y12", "Y16", "RGB3", "BGR3", "XR24", "MJPEG", "JPEG",
}

// otherNames maps the format names of v4l2-ctl and of data sheets to those in Formats.
var otherNames = map[string]string{"MJPG": "MJPEG", "YUY2": "YUYV", "YU12": "I420", "GRAY": "GREY", "Y8": "GREY", "Y800": "GREY"}

// Mode names a camera's mode. A field that is zero is left to the kiosk.
type Mode struct {
	Format        string
	Width, Height int
	Rate          float64
}

var (
	sizePattern = regexp.MustCompile(`^([1-9]\d{0,3})[X×]([1-9]\d{0,3})$`)
	ratePattern = regexp.MustCompile(`^([1-9]\d{0,2}(\.\d{1,3})?)(FPS)?$`)
)

// ParseMode reads a format, a size and a rate, or any of them, as in
// "MJPEG 1280x720 at 30 fps" or "640x480@15". Empty and "auto" name nothing.
func ParseMode(text string) (Mode, error) {
	var m Mode
	for _, word := range strings.FieldsFunc(strings.ToUpper(text), func(r rune) bool { return strings.ContainsRune(" @,:/", r) }) {
		if name, ok := otherNames[word]; ok {
			word = name
		}
		size, rate := sizePattern.FindStringSubmatch(word), ratePattern.FindStringSubmatch(word)
		switch {
		case word == "AUTO", word == "AT", word == "FPS":
		case m.Format == "" && slices.Contains(Formats, word):
			m.Format = word
		case m.Width == 0 && size != nil:
			m.Width, _ = strconv.Atoi(size[1]) // the patterns admit only numbers
			m.Height, _ = strconv.Atoi(size[2])
		case m.Rate == 0 && rate != nil:
			m.Rate, _ = strconv.ParseFloat(rate[1], 64)
		default:
			return Mode{}, errors.New(`is not a mode; give a format, a size or a rate, like "MJPEG 1280x720 at 30 fps"`)
		}
	}
	return m, nil
}
