package settings

import "testing"

func TestAPrintersAddressIsADeviceOrATCPAddress(t *testing.T) {
	for value, want := range map[string]string{
		"/dev/usb/lp0": "/dev/usb/lp0", "OFF": "", "tcp://printer:9101": "tcp://printer:9101", "TCP://192.0.2.9/": "tcp://192.0.2.9:9100", "tcp://[::1]": "tcp://[::1]:9100",
	} {
		var got string
		if err := printerAddress("/etc", &got)(value); err != nil || got != want {
			t.Errorf("%q gives %q, %v", value, got, err)
		}
	}
	for _, value := range []string{"lp0", "192.0.2.9:9100", "http://printer", "tcp://", "tcp://:9100", "tcp://printer:0", "tcp://printer:70000", "tcp://me@printer", "tcp://printer/queue"} {
		if err := printerAddress("/etc", new(string))(value); err == nil {
			t.Errorf("%q is accepted", value)
		}
	}
}
