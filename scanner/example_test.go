package scanner_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"strings"
	"time"

	"fancash-kiosk/scanner"
)

func ExampleDecodeImage() {
	file, err := os.Open("testdata/frames/code.png")
	if err != nil {
		log.Fatal(err)
	}
	defer file.Close()

	decoded, err := scanner.DecodeImage(file)
	if err != nil {
		fmt.Println(err)
		return
	}
	for _, text := range decoded.Texts {
		fmt.Println(text)
	}
	// Output: ticket 42
}

// A Scanner can play a folder of pictures in place of a camera. To use a real
// camera, set Camera to "auto" in place of Replay.
func ExampleScanner_Run() {
	ctx, stop := context.WithTimeout(context.Background(), time.Minute)
	defer stop()

	s := scanner.New(scanner.Options{
		Replay: "testdata/frames",
		Wanted: func(text string) bool { return strings.HasPrefix(text, "ticket ") },
		OnScan: func(scan scanner.Scan) {
			// Do not print or log the text of a FanCash code: it holds a secret.
			fmt.Println(scan.Source, "read", scan.Text)
			stop()
		},
	})
	s.Run(ctx) // returns after stop, with the camera closed
	// Output: camera read ticket 42
}
