// Package phone renders what a lane's camera would see of a phone that shows
// a QR code. The frames are a model, not photographs. Each is a pure function
// of its arguments, so that the demo and the tests need no camera and no files.
//
// The loops over pixels are marked go:norace. They touch only their own
// buffers, and the race detector would make a frame take a second.
package phone

import (
	"encoding/base64"
	"fmt"
	"image"
	"math/rand/v2"
)

// The size of every frame, in pixels.
const (
	Width  = 1280
	Height = 720
)

// Each use of a seed has a stream of its own, so that the counter behind a
// phone is the same as the empty counter of that seed.
const (
	streamPayload = iota + 1
	streamCounter
	streamPhone
	streamSensor
)

// Frame renders a phone that shows text, in front of the counter of that seed.
func Frame(text string, kind Kind, seed uint64) (*image.Gray, error) {
	return Styled(text, Style{}, kind, seed)
}

// Styled is Frame for a code that is drawn in a style.
func Styled(text string, style Style, kind Kind, seed uint64) (*image.Gray, error) {
	s, err := newShot(text, style, kind, seed)
	if err != nil {
		return nil, err
	}
	return s.render(background(seed), seed, 0), nil
}

// Hand renders count consecutive frames of one phone in an unsteady hand.
// The first is the same as Frame's.
func Hand(text string, kind Kind, seed uint64, count int) ([]*image.Gray, error) {
	return hand(func(int) canvas { return background(seed) }, text, kind, seed, count)
}

func hand(behind func(frame int) canvas, text string, kind Kind, seed uint64, count int) ([]*image.Gray, error) {
	s, err := newShot(text, Style{}, kind, seed)
	if err != nil {
		return nil, err
	}
	frames := make([]*image.Gray, count)
	for i := range frames {
		frames[i] = s.render(behind(i), seed, i)
		s.tremble()
	}
	return frames, nil
}

// EmptyCounter renders the counter with no phone at it.
func EmptyCounter(seed uint64) *image.Gray {
	return Idle(seed, 1)[0]
}

// Idle renders count consecutive frames of the empty counter, which differ
// only in the sensor's noise.
func Idle(seed uint64, count int) []*image.Gray {
	scene := background(seed)
	frames := make([]*image.Gray, count)
	for i := range frames {
		frames[i] = scene.expose(idleNoise, seed, i)
	}
	return frames
}

// Payload returns 350 to 900 bytes in the shape of a FanCash code. Its
// assertion looks like a JWT, but nothing signs it.
func Payload(seed uint64) string {
	const (
		shortest, longest = 350, 900
		signatureBytes    = 64
		base64Slack       = 3 // the claims grow by up to this much when encoded
	)
	rng := rand.New(rand.NewPCG(seed, streamPayload))
	encode := base64.RawURLEncoding.EncodeToString
	random := func(n int) string {
		raw := make([]byte, n)
		for i := range raw {
			raw[i] = byte(rng.Uint32())
		}
		return encode(raw)
	}
	head := fmt.Sprintf(`{"balance":"%d.%02d0000","assertion":"%s.`,
		1+rng.IntN(499), rng.IntN(100), encode([]byte(`{"alg":"EdDSA","typ":"JWT"}`)))
	tail := "." + random(signatureBytes) + `"}`
	room := shortest + base64Slack + rng.IntN(longest-shortest-base64Slack) - len(head) - len(tail)
	id := random(room)[:room*3/4-len(`{"jti":""}`)]
	return head + encode([]byte(`{"jti":"`+id+`"}`)) + tail
}
