package journal

import (
	"bytes"
	"encoding/binary"
	"errors"
	"iter"
	"math"
	"slices"

	"fancash-kiosk/internal/core/daybook"
	"fancash-kiosk/redeem"
)

// The search index is a digest of the sales, some 40 bytes of each in their
// order, and a search reads through it. A sorted index for each kind of term
// would answer sooner, but would cost every sale four scattered writes, and
// could not give the newest matches of a short prefix first.
//
// A block holds the terms of up to blockSize sales. Those of one sale are its
// place in the block, the lengths of the three texts, the two amounts in cents,
// and the texts.
const (
	blockSize   = 64
	termsHeader = 1 + 3 + 2*4
)

type terms []byte

// maxTerm is the length at which a term is cut.
const maxTerm = math.MaxUint8

// term is a text as the index holds it. It keeps its accents, as it does in the journals of every
// release, so a search folds each term further as it reads it.
func term(text string) string {
	folded := daybook.FoldCase(text)
	return folded[:min(len(folded), maxTerm)]
}

func cents(a redeem.Amount) uint32 { return uint32(a / redeem.Cent) }

func termsOf(r *saleRecord) terms {
	if r == nil {
		return nil
	}
	random, order, cashier := term(daybook.RandomPart(string(r.ID))), term(r.OrderID), term(r.Cashier)
	t := []byte{byte(r.Seq % blockSize), byte(len(random)), byte(len(order)), byte(len(cashier))}
	// Most sales are approved for what was asked, and then their terms are written only once.
	approved := r.Approved
	if approved == 0 {
		approved = r.Requested
	}
	t = binary.BigEndian.AppendUint32(binary.BigEndian.AppendUint32(t, cents(r.Requested)), cents(approved))
	return append(t, random+order+cashier...)
}

func eachTerms(block []byte) iter.Seq[terms] {
	return func(yield func(terms) bool) {
		for len(block) >= termsHeader {
			size := termsHeader + int(block[1]) + int(block[2]) + int(block[3])
			if size > len(block) || !yield(block[:size]) {
				return
			}
			block = block[size:]
		}
	}
}

func (t *tx) replaceTerms(old, next *saleRecord) error {
	replacement := termsOf(next)
	if bytes.Equal(termsOf(old), replacement) {
		return nil
	}
	if next == nil {
		next = old
	}
	key, place := numberKey(next.Seq/blockSize), byte(next.Seq%blockSize)
	block, err := t.get(searchBucket, key)
	if errors.Is(err, ErrDamaged) {
		t.markIncomplete(searchBucket)
		return nil
	}
	if err != nil && !errors.Is(err, errAbsent) {
		return err
	}
	var start, end int
	for other := range eachTerms(block) {
		if other[0] < place {
			start += len(other)
		}
		if other[0] <= place {
			end += len(other)
		}
	}
	block = slices.Concat(block[:start], replacement, block[end:])
	if len(block) == 0 {
		return t.delete(searchBucket, key)
	}
	return t.put(searchBucket, key, block)
}

// termFilter passes the terms of every sale that a query selects, and of few others.
type termFilter struct {
	cashier, order, text, random string
	cents                        uint32
}

func termFilterOf(q daybook.Query) termFilter {
	search := daybook.ParseSearch(q.Find)
	return termFilter{daybook.Fold(q.Cashier), daybook.Fold(q.OrderID), search.Text, daybook.RandomPart(search.Text), cents(search.Amount)}
}

// foldedTerms remembers the results of [daybook.Fold] during one search, since a cashier's name recurs in many sales.
type foldedTerms map[string][]byte

const maxFoldedTerms = 1000

func (f foldedTerms) fold(term []byte) []byte {
	if daybook.IsPlain(term) {
		return term
	}
	folded, known := f[string(term)]
	if !known {
		folded = []byte(daybook.Fold(string(term)))
		if len(f) == maxFoldedTerms {
			clear(f)
		}
		f[string(term)] = folded
	}
	return folded
}

func (s *termFilter) passes(t terms, folded foldedTerms) bool {
	texts := t[termsHeader:]
	random, order, cashier := texts[:t[1]], texts[t[1]:][:t[2]], texts[int(t[1])+int(t[2]):]
	if len(random) == 0 { // these terms stand for a record that was damaged before it could be indexed
		return true
	}
	if len(order) == maxTerm || len(cashier) == maxTerm { // only the record has the whole text
		return true
	}
	order, cashier = folded.fold(order), folded.fold(cashier)
	if (s.cashier != "" && string(cashier) != s.cashier) || (s.order != "" && string(order) != s.order) {
		return false
	}
	return string(order[:min(len(order), len(s.text))]) == s.text || string(random) == s.random || string(cashier) == s.text ||
		(s.cents > 0 && (binary.BigEndian.Uint32(t[4:]) == s.cents || binary.BigEndian.Uint32(t[8:]) == s.cents))
}

// searchIndex yields the sequence numbers from low to high whose terms pass the filter.
func (t *tx) searchIndex(s termFilter, low, high uint64, backward bool) iter.Seq2[uint64, error] {
	return func(yield func(uint64, error) bool) {
		passed, folded := make([]uint64, 0, blockSize), foldedTerms{}
		for block, err := range t.skimming(searchBucket).indexSpan(searchBucket, numberKey(low/blockSize), numberKey(high/blockSize), backward) {
			if err != nil {
				yield(0, err)
				return
			}
			passed = passed[:0]
			first := numberOf(block.Key) * blockSize
			for terms := range eachTerms(block.Value) {
				if seq := first + uint64(terms[0]); s.passes(terms, folded) && seq >= low && seq <= high {
					passed = append(passed, seq)
				}
			}
			if backward {
				slices.Reverse(passed)
			}
			for _, seq := range passed {
				if !yield(seq, nil) {
					return
				}
			}
		}
	}
}
