package cliquetest

import (
	"math/bits"

	"pgregory.net/rapid"
)

// between is rapid.IntRange for a size. It draws from a range whose length is a
// power of two, because rapid often fails to shrink from the top of any other.
func between(t *rapid.T, label string, lo, hi int) int {
	return lo + min(hi-lo, rapid.IntRange(0, 1<<bits.Len(uint(hi-lo))-1).Draw(t, label))
}

// evenly draws one of the choices, and shrinks toward the first. rapid's own
// draws favour the first few, which would starve the rest.
func evenly[T any](t *rapid.T, label string, choices []T) T {
	return choices[rapid.IntRange(0, 1023).Draw(t, label)%len(choices)]
}
