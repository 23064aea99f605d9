package stadium

import "fmt"

var standKinds = []string{"Harbor Grill", "Craft Beer", "Team Store", "Ice Cream", "Taquería del Norte", "Pretzels & Peanuts"}

// StandOf names the stand of a lane, which is counted from 0. A larger venue has larger stands.
func StandOf(lane, lanes int) string {
	stands := max(min(4, (lanes+2)/3), lanes*60/500)
	stand := lane * stands / lanes
	return fmt.Sprintf("%s %d", standKinds[stand%len(standKinds)], 101+stand)
}

// The lanes that give the demo's board something to show, counted from 1.
const (
	laneWithoutCamera = 5
	closedEvery       = 6
)

// StageTheDay closes some lanes, and unplugs the camera of another, which makes the hub send an alert.
func (s *Stadium) StageTheDay() {
	for i, l := range s.Lanes {
		if i+1 == laneWithoutCamera {
			l.cameraLost.Store(true)
		} else if (i+1)%closedEvery == 0 {
			l.Close()
		}
	}
}
