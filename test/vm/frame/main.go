// Command frame writes one 720p camera frame of a phone to standard output.
//
//	frame yuyv|jpeg|mjpeg [TEXT]
//
// With no text it shows the empty counter. An mjpeg frame has no Huffman
// tables, as many cameras send it.
package main

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"image"
	"image/jpeg"
	"log"
	"os"
	"slices"

	"fancash-kiosk/internal/standin/phone"
)

func main() {
	if err := run(os.Args[1:]); err != nil {
		log.Fatal(err)
	}
}

func run(args []string) error {
	const seed = 1
	var picture *image.Gray
	var err error
	switch len(args) {
	case 1:
		picture = phone.EmptyCounter(seed)
	case 2:
		picture, err = phone.Frame(args[1], phone.Nominal, seed)
	default:
		err = fmt.Errorf("got %d arguments; usage: frame yuyv|jpeg|mjpeg [TEXT]", len(args))
	}
	if err != nil {
		return err
	}
	data, err := encode(picture, args[0])
	if err != nil {
		return err
	}
	_, err = os.Stdout.Write(data)
	return err
}

func encode(picture *image.Gray, format string) ([]byte, error) {
	switch format {
	case "yuyv":
		data := bytes.Repeat([]byte{0, 128}, len(picture.Pix))
		for i, y := range picture.Pix {
			data[2*i] = y
		}
		return data, nil
	case "jpeg", "mjpeg":
		var file bytes.Buffer
		if err := jpeg.Encode(&file, picture, &jpeg.Options{Quality: 85}); err != nil {
			return nil, err
		}
		if format == "mjpeg" {
			return withoutTables(file.Bytes()), nil
		}
		return file.Bytes(), nil
	default:
		return nil, fmt.Errorf("unknown format %q: use yuyv, jpeg or mjpeg", format)
	}
}

// withoutTables removes the one segment in which image/jpeg writes them all.
func withoutTables(file []byte) []byte {
	const defineHuffmanTables = 0xc4
	for start := 2; ; {
		end := start + 2 + int(binary.BigEndian.Uint16(file[start+2:]))
		if file[start+1] == defineHuffmanTables {
			return slices.Delete(file, start, end)
		}
		start = end
	}
}
