package graphio

import (
	"cmp"
	"context"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// labels holds a graph's labels: those that are integers, then the others.
type labels struct {
	integers []int64
	text     string // the others, end to end
	ends     []int  // where each of them ends
}

func (l *labels) at(v int) string {
	if v < len(l.integers) {
		return strconv.FormatInt(l.integers[v], 10)
	}
	v -= len(l.integers)
	if v == 0 {
		return l.text[:l.ends[0]]
	}
	return l.text[l.ends[v-1]:l.ends[v]]
}

// canonicalInteger parses s only if formatting the result gives s again.
func canonicalInteger(s string) (int64, bool) {
	digits, negative := strings.CutPrefix(s, "-")
	n, ok := natural(digits)
	switch {
	case !ok || digits[0] == '0' && len(s) > 1:
		return 0, false
	case n == math.MaxInt64:
		n, err := strconv.ParseInt(s, 10, 64)
		return n, err == nil
	case negative:
		return -n, true
	}
	return n, true
}

// A labelSet numbers labels in the order in which they appear. It stores each
// number plus one, so that zero means absent.
type labelSet struct {
	n     int32
	bound int64   // integers from 0 up to here go in small, which is the fastest
	small []int32 // grows on demand
	large map[int64]int32
	text  map[string]int32
}

func newLabelSet(textSize int) *labelSet {
	return &labelSet{bound: min(int64(textSize), 1<<24), large: map[int64]int32{}, text: map[string]int32{}}
}

// find returns the label's number, or -1.
func (s *labelSet) find(label string) int32 {
	switch i, ok := canonicalInteger(label); {
	case !ok:
		return s.text[label] - 1
	case i >= 0 && i < int64(len(s.small)):
		return s.small[i] - 1
	default:
		return s.large[i] - 1
	}
}

// findAll sets dst[i] to find(labels[i]), with the loads from small back to back.
func (s *labelSet) findAll(dst []int32, labels []string) {
	for k, label := range labels {
		if i, ok := canonicalInteger(label); ok && i >= 0 && i < int64(len(s.small)) {
			dst[k] = int32(-2 - i) // still to be loaded
		} else {
			dst[k] = s.find(label)
		}
	}
	for k, v := range dst[:len(labels)] {
		if v < -1 {
			dst[k] = s.small[-2-v] - 1
		}
	}
}

// add numbers a label that is not in the set yet.
func (s *labelSet) add(label string) int32 {
	s.n++
	switch i, ok := canonicalInteger(label); {
	case !ok:
		s.text[strings.Clone(label)] = s.n // copies lie closer together than the originals
	case i >= 0 && i < s.bound:
		if more := int(i) + 1 - len(s.small); more > 0 {
			s.small = append(s.small, make([]int32, more)...)
		}
		s.small[i] = s.n
	default:
		s.large[i] = s.n
	}
	return s.n - 1
}

// sorted returns the labels in order, and for each number its place there.
func (s *labelSet) sorted() (l *labels, place []int32) {
	type entry struct {
		value int64
		id    int32
	}
	entries := make([]entry, 0, int(s.n)-len(s.text))
	for i, id := range s.small {
		if id > 0 {
			entries = append(entries, entry{int64(i), id})
		}
	}
	for i, id := range s.large {
		entries = append(entries, entry{i, id})
	}
	slices.SortFunc(entries, func(a, b entry) int { return cmp.Compare(a.value, b.value) })

	l = &labels{integers: make([]int64, len(entries)), ends: make([]int, len(s.text))}
	place = make([]int32, s.n)
	for v, e := range entries {
		l.integers[v], place[e.id-1] = e.value, int32(v)
	}
	var b strings.Builder
	for i, label := range slices.Sorted(maps.Keys(s.text)) {
		b.WriteString(label)
		l.ends[i], place[s.text[label]-1] = b.Len(), int32(len(entries)+i)
	}
	l.text = b.String()
	return l, place
}

// attach gives g the labels, which cost nothing if they are consecutive integers.
func (l *labels) attach(g *Graph) {
	if n := len(l.integers); len(l.ends) == 0 && n > 0 && l.integers[n-1]-l.integers[0] == int64(n-1) {
		g.first = l.integers[0]
		return
	}
	g.labels = l
}

// twins returns two labels that may be one vertex spelled in two ways.
func (s *labelSet) twins(ctx context.Context, l *labels) (a, b string, found bool) {
	spelled := map[string]string{}
	for i := 0; i < len(l.ends) && (i%pollEvery != 0 || ctx.Err() == nil); i++ {
		label := l.at(len(l.integers) + i)
		plain := plainSpelling(label)
		if plain == label {
			continue
		}
		if s.find(plain) >= 0 {
			return plain, label, true
		}
		if other, ok := spelled[plain]; ok {
			return other, label, true
		}
		spelled[plain] = label
	}
	return "", "", false
}

// plainSpelling evens out letter case, Unicode forms, invisible characters, a
// final full stop, and the ways to write a whole number ("07", "7.0").
func plainSpelling(label string) string {
	plain := strings.Map(func(r rune) rune {
		if r >= utf8.RuneSelf && unicode.Is(unicode.Cf, r) {
			return -1
		}
		return unicode.ToLower(r)
	}, norm.NFKC.String(label))
	if x, ok := number(plain); ok && x == math.Trunc(x) && math.Abs(x) < 1<<53 {
		return strconv.FormatInt(int64(x), 10)
	}
	return strings.TrimSuffix(plain, ".")
}
