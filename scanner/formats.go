package scanner

import (
	"bytes"
	"errors"
	"slices"

	_ "golang.org/x/image/webp" // for image.Decode
)

// unreadableFormat is the error for a file in none of the formats that we read. It names the
// formats in which phones save photographs.
func unreadableFormat(start []byte) error {
	// Such a file begins with a length, "ftyp", and the name of its brand.
	isBrand := func(brand string) bool { return len(start) > 4 && bytes.HasPrefix(start[4:], []byte("ftyp"+brand)) }
	const remedy = " picture, and not a JPEG or PNG one: export it as JPEG, or take a screenshot, which is a PNG"
	switch {
	case slices.ContainsFunc([]string{"hei", "hev", "mif1", "msf1"}, isBrand):
		return errors.New("a HEIC" + remedy)
	case isBrand("avi"):
		return errors.New("an AVIF" + remedy)
	}
	return errors.New("not a JPEG or PNG image, nor a WebP one")
}
