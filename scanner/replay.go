package scanner

import (
	"image"
	"os"
)

// loadImage reads a file for the replay camera, within DecodeImage's limits.
func loadImage(path string) (*image.Gray, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	img, err := decodeWithinLimit(file)
	if err != nil {
		return nil, err
	}
	return toGrey(img), nil
}
