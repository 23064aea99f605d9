package scanner

// DeviceState says whether a device can be used.
type DeviceState string

// The states of a device.
const (
	Off      DeviceState = "off"
	Starting DeviceState = "starting"
	Working  DeviceState = "working"
	Lost     DeviceState = "lost"
)

// DeviceStatus is the state of one device.
type DeviceStatus struct {
	State  DeviceState
	Device string
	// Detail is the cause and the remedy, in plain words, while State is Lost.
	Detail string
}

// Status is the state of each device.
type Status struct {
	Camera, Serial DeviceStatus
	// Mode describes the camera's frames while it works.
	Mode string
	// Caveat says which parts of Options.Mode and Options.Controls a working camera did not
	// apply.
	Caveat string
	// Advice is empty unless a code has been in view for a moment, unread.
	Advice Advice
	// Frames counts the camera's good frames. OnChange is not called for it.
	Frames uint64
	// Keyboard is the keyboard-mode barcode scanner.
	Keyboard DeviceStatus
}

// Status returns the present state.
func (s *Scanner) Status() Status {
	s.mu.Lock()
	defer s.mu.Unlock()
	status := s.status
	status.Frames = s.frameCount.Load()
	return status
}

func (s *Scanner) setCamera(next DeviceStatus, mode, caveat string) {
	s.capturing.start()
	defer s.capturing.stop()
	s.updateStatus(func(status *Status) { status.Camera, status.Mode, status.Caveat = next, mode, caveat })
}

func (s *Scanner) setBarcodeScanner(device *barcodeScanner, next DeviceStatus) {
	device.reporting.start()
	defer device.reporting.stop()
	s.updateStatus(func(status *Status) { *device.statusIn(status) = next })
}

func (s *Scanner) setAdvice(advice Advice) {
	s.updateStatus(func(status *Status) { status.Advice = advice })
}

// updateStatus applies edit. It logs and calls OnChange only if the status changed, so that
// retries stay quiet.
func (s *Scanner) updateStatus(edit func(*Status)) {
	s.mu.Lock()
	before := s.status
	edit(&s.status)
	if s.status.Camera.State != Working {
		s.status.Advice = ""
	}
	after := s.status
	s.mu.Unlock()
	if after == before {
		return
	}
	s.logChange("camera", before.Camera, after.Camera)
	s.logChange("serial", before.Serial, after.Serial)
	s.logChange("keyboard", before.Keyboard, after.Keyboard)
	if after.Caveat != before.Caveat && after.Caveat != "" {
		s.opts.Logger.Warn("the camera works, but not as asked", "detail", after.Caveat)
	}
	s.opts.OnChange()
}

func (s *Scanner) logChange(source string, before, after DeviceStatus) {
	switch {
	case after == before:
	case after.State == Lost:
		s.opts.Logger.Warn("device lost", "source", source, "detail", after.Detail)
	default:
		s.opts.Logger.Info("device working", "source", source, "device", after.Device)
	}
}
