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

// Status is the state of both devices.
type Status struct {
	Camera, Serial DeviceStatus
	// Mode describes the camera's frames while it works.
	Mode string
	// Caveat says what a working camera did not do of Options.Mode and Options.Controls.
	Caveat string
	// Advice is empty unless a code has been in view for a moment, unread.
	Advice Advice
	// Frames counts the camera's good frames. OnChange is not called for it.
	Frames uint64
}

// Status returns the present state.
func (s *Scanner) Status() Status {
	s.mu.Lock()
	defer s.mu.Unlock()
	return Status{Camera: s.camera, Serial: s.serial, Advice: s.advice, Frames: s.counted.Load()}
}

// setStatus logs and announces only a change, so that retries stay quiet.
func (s *Scanner) setStatus(source Source, next DeviceStatus) {
	current := &s.camera
	if source == FromSerial {
		current = &s.serial
	}
	s.mu.Lock()
	changed := *current != next
	*current = next
	s.mu.Unlock()
	if !changed {
		return
	}
	if next.State == Lost {
		s.opts.Logger.Warn("device lost", "source", source, "detail", next.Detail)
	} else {
		s.opts.Logger.Info("device working", "source", source, "device", next.Device)
	}
	s.opts.OnChange()
}
