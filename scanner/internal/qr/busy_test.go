package qr

import (
	"image"
	"testing"

	"fancash-kiosk/internal/standin/phone"
)

func busyFrames(tb testing.TB, scene phone.Scene, seed uint64, count int) []*image.Gray {
	tb.Helper()
	frames, err := phone.Busy(scene, seed, count)
	if err != nil {
		tb.Fatal(err)
	}
	return frames
}

func phoneIn(t *testing.T, scene phone.Scene, kind phone.Kind, seed uint64) (*image.Gray, string) {
	t.Helper()
	text := phone.Payload(seed)
	frames, err := phone.HandIn(scene, text, kind, seed, 1)
	if err != nil {
		t.Fatal(err)
	}
	return frames[0], text
}

// watch plays frames that hold no code in a loop, and returns the mean work for a frame.
func watch(t *testing.T, tracker *Tracker, frames []*image.Gray, count int) (work int) {
	t.Helper()
	for i := range count {
		if view := tracker.Next(frames[i%len(frames)]); view.Unread || len(view.Sightings) > 0 {
			t.Fatalf("frame %d has no code, but its view is %+v", i, view)
		}
		if tracker.readAt == tracker.frame {
			work += int(tracker.reader.work())
		}
	}
	return work / count
}

// wantReadSoon shows a frame three times, which takes a camera 67 ms.
func wantReadSoon(t *testing.T, tracker *Tracker, frame *image.Gray, text string) {
	t.Helper()
	tracker.Next(frame)
	tracker.Next(frame)
	wantTexts(t, tracker.Next(frame).Codes, text)
}

func TestABusySceneCostsLittleAndAPhoneComesAndGoesAtOnce(t *testing.T) {
	scenes := phone.Scenes()
	for k, scene := range scenes[:cases(len(scenes), 1)] {
		t.Run(string(scene), func(t *testing.T) {
			mostWork := 500_000 // about 3 ms, where a search of every frame takes over 3,000,000
			if scene == phone.Emblems {
				mostWork *= 2
			}
			seed := uint64(200 + k)
			tracker, frames := NewTracker(isFanCash), busyFrames(t, scene, seed, 3)
			watch(t, tracker, frames, 30)
			if work := watch(t, tracker, frames, cases(150, 30)); work > mostWork {
				t.Errorf("a frame cost %d, want at most %d", work, mostWork)
			}
			kinds := []phone.Kind{phone.Nominal, phone.Kinds()[1+k]}
			for _, kind := range kinds[:cases(2, 1)] {
				frame, text := phoneIn(t, scene, kind, seed)
				wantReadSoon(t, tracker, frame, text)
				watch(t, tracker, frames, 10)
			}
		})
	}
}

func TestAPhoneThatNeedsASearchIsReadInABusyScene(t *testing.T) {
	long(t)
	const seed = 300
	tracker, frames := NewTracker(isFanCash), busyFrames(t, phone.Lettering, seed, 3)
	for _, kind := range []phone.Kind{phone.Thumb, phone.CutOff} {
		watch(t, tracker, frames, 30)
		frame, text := phoneIn(t, phone.Lettering, kind, seed)
		wantReadSoon(t, tracker, frame, text)
	}
}

func TestAPhoneWithNoFinderPatternLeftIsFollowedAcrossCloth(t *testing.T) {
	long(t)
	code := plain.draw(t, alice)
	side := code.Rect.Dx()
	hidden := covered(covered(code, image.Rect(0, 0, side, side/3), 0xff), image.Rect(0, 0, side/4, side), 0xff)
	tracker, frames := NewTracker(isFanCash), busyFrames(t, phone.Knit, 1, 2)
	wantTexts(t, tracker.Next(pasted(frames[0], code, 20, 20)).Codes, alice)
	for i := range 40 {
		wantUnread(t, tracker.Next(pasted(frames[i%2], hidden, 20+23*i, 20+9*i)), true)
	}
	wantUnread(t, tracker.Next(frames[0]), false)
}

func TestACodeWithNoMarginIsReadInEveryFrameOnceFound(t *testing.T) {
	long(t)
	tight := plain
	tight.margin = 1
	code := tight.draw(t, alice)
	tracker, frames := NewTracker(isFanCash), busyFrames(t, phone.Mesh, 1, 2)
	watch(t, tracker, frames, 10)
	firstRead := -1
	for i := 0; firstRead < 0 || i < firstRead+5; i++ {
		view := tracker.Next(pasted(frames[i%2], code, 300+i%3, 100))
		switch {
		case firstRead >= 0:
			wantTexts(t, view.Codes, alice)
		case len(view.Codes) > 0:
			firstRead = i
		case i == 150:
			t.Fatal("the code was not read in 5 s")
		}
	}
}

func TestASecondCodeWithNoMarginIsReadFromOnePicture(t *testing.T) {
	tight := plain
	tight.margin = 1
	picture := pasted(pasted(blank(640, 300, 0), plain.draw(t, poster), 20, 20), tight.draw(t, alice), 350, 20)
	wantTexts(t, NewReader().Read(picture), poster, alice)
}
