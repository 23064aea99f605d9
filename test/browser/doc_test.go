// Package browser tests the screens in headless Chromium, against the built binary.
//
// The tests need Chromium, on the PATH or named in $CHROMIUM, and axe-core from "npm ci". With -gallery DIR they save a picture
// of each state at 800x480, 1366x768 and 390 px wide. "make screenshots" remakes the manual's pictures.
package browser
