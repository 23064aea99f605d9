package symbol

import (
	"bytes"
	"encoding/binary"
	"math"
	"sync"

	"github.com/makiuchi-d/gozxing/common/reedsolomon"
)

// Blocks are repaired here, by Berlekamp-Massey and Forney, and then checked again. gozxing's
// Reed-Solomon decoder is not used for two reasons. It takes no erasures, which cost half as
// much as unknown errors. It also allocates at every step, which is slow when most attempts
// fail.

const (
	maxParity = 30  // codewords in a block
	maxBlock  = 153 // codewords
	order     = 255 // of the field's multiplicative group
	// logZero stands in for the logarithm of 0: any sum with it indexes a 0 in power.
	logZero = 2 * order
)

var power, logarithm = func() (power [1024]uint8, logarithm [256]uint16) {
	for i := range 2 * order {
		power[i] = uint8(reedsolomon.GenericGF_QR_CODE_FIELD_256.Exp(i % order))
		logarithm[power[i]] = uint16(i % order)
	}
	logarithm[0] = logZero
	return power, logarithm
}()

func gfMul(a, b uint8) uint8 { return power[(logarithm[a]+logarithm[b])&1023] }

// gfMulPower returns a times the generator to the power of exponent, which is at most order.
func gfMulPower(a uint8, exponent int) uint8 { return power[(int(logarithm[a])+exponent)&1023] }

func gfDiv(a, b uint8) uint8 { return gfMulPower(a, order-int(logarithm[b])) }

// polynomial has its constant term first.
type polynomial [maxParity + 2]uint8

// at evaluates p, of that degree, at the generator to the power of exponent.
func (p *polynomial) at(degree, exponent int) (sum uint8) {
	e := 0
	for _, coefficient := range p[:degree+1] {
		sum ^= gfMulPower(coefficient, e)
		e += exponent
		if e >= order {
			e -= order
		}
	}
	return sum
}

// multiples holds, for one count of parity codewords, each multiple of the
// generator polynomial without its leading term, highest term in the lowest byte.
type multiples [256][4]uint64

var generators = func() (all [maxParity + 1]func() *multiples) {
	for parity := range all {
		all[parity] = sync.OnceValue(func() *multiples { return newMultiples(parity) })
	}
	return all
}()

func newMultiples(parity int) *multiples {
	generator := polynomial{1} // highest term first
	for root := range parity {
		for i := root + 1; i > 0; i-- {
			generator[i] ^= gfMulPower(generator[i-1], root)
		}
	}
	var m multiples
	for factor := range m {
		for i, term := range generator[1 : parity+1] {
			m[factor][i/8] |= uint64(gfMul(uint8(factor), term)) << (i % 8 * 8)
		}
	}
	return &m
}

// syndromesOf first divides the block by the generator, eight terms to a
// machine word. The remainder has the same syndromes, and is a fifth as long.
func syndromesOf(block []uint8, parity int) (s polynomial) {
	table, data := generators[parity](), len(block)-parity
	var a, b, c, d uint64
	for _, word := range block[:data] {
		m := &table[uint8(a)^word]
		a, b, c, d = (a>>8|b<<56)^m[0], (b>>8|c<<56)^m[1], (c>>8|d<<56)^m[2], d>>8^m[3]
	}
	var remainder [32]uint8
	for i, terms := range [4]uint64{a, b, c, d} {
		binary.LittleEndian.PutUint64(remainder[8*i:], terms)
	}
	if bytes.Equal(remainder[:parity], block[data:]) {
		return s
	}
	for k, word := range block[data:] {
		for i := range s[:parity] {
			s[i] = gfMulPower(s[i], i) ^ word ^ remainder[k]
		}
	}
	return s
}

// repair corrects block in place, given its syndromes and the places of the
// codewords to disregard. It leaves block alone and reports false if the
// repair could be a coincidence.
func repair(block []uint8, parity int, syndromes *polynomial, erased []uint8) bool {
	locator, degree := errataLocator(syndromes, parity, len(block), erased)
	errors := degree - len(erased)
	if 2*errors+len(erased) > parity || !beyondChance(len(block), parity, errors, len(erased)) {
		return false
	}
	var store [maxParity]int
	places := store[:0]
	for place := 0; place < len(block) && len(places) < degree; place++ {
		if locator.at(degree, order-(len(block)-1-place)) == 0 {
			places = append(places, place)
		}
	}
	if len(places) != degree {
		return false
	}

	var evaluator, derivative polynomial
	for i := range degree {
		for j := range i + 1 {
			evaluator[i] ^= gfMul(locator[j], syndromes[i-j])
		}
		if i%2 == 0 {
			derivative[i] = locator[i+1]
		}
	}
	for _, place := range places {
		exponent := len(block) - 1 - place
		block[place] ^= gfMulPower(gfDiv(evaluator.at(degree, order-exponent), derivative.at(degree, order-exponent)), exponent)
	}
	return true
}

// errataLocator returns the polynomial whose roots mark the erasures and the errors.
func errataLocator(syndromes *polynomial, parity, length int, erased []uint8) (locator polynomial, degree int) {
	locator[0] = 1
	for _, place := range erased {
		degree++
		for i := degree; i > 0; i-- {
			locator[i] ^= gfMulPower(locator[i-1], length-1-int(place))
		}
	}
	previous := locator
	for step := len(erased); step < parity; step++ {
		var discrepancy uint8
		for i := range min(degree, step) + 1 {
			discrepancy ^= gfMul(locator[i], syndromes[step-i])
		}
		copy(previous[1:], previous[:])
		previous[0] = 0
		if discrepancy == 0 {
			continue
		}
		before := locator
		for i := range step + 2 {
			locator[i] ^= gfMul(discrepancy, previous[i])
		}
		if 2*degree <= step+len(erased) {
			degree = step + 1 + len(erased) - degree
			for i := range step + 2 {
				previous[i] = gfDiv(before[i], discrepancy)
			}
		}
	}
	return locator, degree
}

// beyondChance reports whether a block of random bytes would almost never be
// repairable with so few errors.
func beyondChance(length, parity, errors, erasures int) bool {
	// Odds of 2^-30 reproduce the margins that the standard sets for the
	// smallest symbols. Erasures are tried many times over, so they need longer odds.
	const plainBits, erasureBits = 30, 40
	ways := 1.0
	for i := range errors {
		ways *= float64(length-erasures-i) / float64(i+1)
	}
	bits := 8*float64(parity-erasures-errors) - math.Log2(ways)
	return bits >= erasureBits || erasures == 0 && bits >= plainBits
}
