package health

import "fancash-kiosk/scanner"

// Aim says how well the camera sees a code, for a technician who is placing the camera.
type Aim struct {
	Camera Device `json:"camera"`
	Measures
}

// Measures is scanner.Aim, with its names in JSON.
type Measures struct {
	Frames    int     `json:"frames"`
	Seen      int     `json:"seen"`
	Read      int     `json:"read"`
	Side      float64 `json:"side_pixels"`
	Module    float64 `json:"pixels_a_module"`
	Sharpness float64 `json:"sharpness"`
	White     float64 `json:"white"`
	Clipped   float64 `json:"clipped"`
	Smeared   float64 `json:"smeared"`
	CutOff    float64 `json:"cut_off"`
	Controls  string  `json:"controls,omitempty"`
}

// AimOf gives the scanner's measurements. Asking also keeps the scanner measuring, ready for the next request.
func AimOf(s *scanner.Scanner) Aim { return Aim{CameraOf(s.Status()), Measures(s.Aim())} }

// CameraOf picks the camera's part of a scanner's status.
func CameraOf(s scanner.Status) Device {
	return Device{s.Camera.State, s.Camera.Device, s.Camera.Detail, s.Mode, s.Caveat, s.Advice}
}
