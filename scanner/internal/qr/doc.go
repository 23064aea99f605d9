// Package qr finds and reads QR codes in grey pictures.
//
// A picture passes through the packages below this one in turn: luma scales
// it, finder locates the corner patterns, grid places the modules, and symbol
// turns their greys into text. If that fails, restore undoes blur or moire and
// the picture passes again. This package decides what to try, cheapest first.
//
// A FanCash code holds a whole JWT, so it has 65 to 113 modules a side, and it is shown on a glowing screen in a
// moving hand. Stock gozxing misses most such frames, because it cannot find the grid.
//
// # One picture
//
//  1. Scale. The picture is halved repeatedly. Each code is read at the scale where its modules are a few pixels wide.
//  2. Find. Rows are swept for peaks and troughs in the ratio 1:1:3:1:1, of either polarity and with no threshold. Then 32 rays
//     fit a parallelogram or an ellipse to each. Later sweeps go by the ring alone, which admits hearts and stars.
//  3. Group. Three patterns make a guess at a code; failing that, two or one. Timing, format and version modules weigh each
//     guess. Mesh alternates as a timing pattern does, so one counts only as far as the lines beside it do not alternate too.
//  4. Place. A homography, with a Gaussian process through the alignment patterns, absorbs tilt and lens distortion. If
//     that fails, the grid locks on to the edges in the data, which follows curves and creases.
//  5. Binarise. Each module's grey is compared with its neighbours'. If that fails, an equaliser learns how modules blur into each other.
//  6. Repair. Reed-Solomon erases the least certain codewords. Blocks that different attempts have repaired add up. A repair
//     counts only if random bytes would pass it less than once in 2^30 times, or 2^40 when codewords were erased.
//  7. Restore. Rings or lines of lost frequencies give the size of a defocus or a smear, which Wiener's filter undoes.
//     Peaks are moire, and are notched out.
//
// A picture first gets a glance, which takes only finder patterns with a blank margin and makes only the cheap attempts.
// Nearly every phone is read there. Otherwise a search tries everything. Work is counted against a budget and never timed,
// so a frame gives the same result however busy the machine is.
//
// # From frame to frame
//
// The tracker repeats its last result while nothing changes, and rations the search while that finds nothing; see pace.go.
// It adds up an unread code's modules over consecutive frames. The sum's text counts only if the newest frame alone agrees
// with the parity of every block, so the last customer's code cannot be read from a new phone. It knows that a phone is
// still there by remembered patches of the code's own image.
//
// # What gozxing does
//
// It supplies the version and format tables and the masks. The repair is ours, because gozxing's takes no erasures and is ten
// times slower to reject a block. So is the bit stream's parser, because gozxing's refuses a character set that it does not know.
// Its detector is not used: it read none of 71 pictures that ours had failed on, and a frame tiled with finder patterns takes it 8.5 s.
//
// The innermost loops are in package vector, in AVX2, NEON and plain Go, and tests hold them to the same results. The build tag
// purego selects the Go. The parts of a structured append are not joined.
package qr
