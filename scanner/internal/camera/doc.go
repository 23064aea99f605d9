// Package camera lists, chooses and opens sources of frames through mediadevices' driver manager:
// V4L2 cameras, their stand-ins, and the drivers that the program has registered.
// Whatever the device does, every call returns within a timeout and none panics.
//
// Among a camera's modes it wants, in this order: 10 frames a second, 720 rows, 24 frames a second, the size nearest to 1280x720,
// 30 frames a second, and a format that needs no decoding. If a mode is refused or gives only damaged frames, the next is tried.
// A call that hangs in the driver keeps its thread, so after three the device is left alone until one ends or it is replugged.
//
// The V4L2 driver is our own, and adapter.go says why. So is the MJPEG decoder, which decodes brightness alone: the Go bindings of
// libjpeg-turbo would need that library for each architecture. mediadevices decodes progressive frames.
package camera
