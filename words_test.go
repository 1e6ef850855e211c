package clique_test

import (
	"math"
	"strings"
	"testing"

	"golang.org/x/exp/constraints"
	"pgregory.net/rapid"

	"github.com/clique/clique"
)

func checkNumberAsWord[T constraints.Integer | constraints.Float](t *rapid.T) {
	x := rapid.Make[T]().Draw(t, "x")
	w := clique.ToWord(x)
	if back := clique.FromWord[T](w); back != x {
		t.Fatalf("%T %v came back as %v", x, x, back)
	}
	if words, err := clique.AppendWords(nil, x); err != nil || len(words) != 1 || words[0] != w {
		t.Fatalf("AppendWords(%T %v) = %#x, %v, but ToWord gives %#x", x, x, words, err, w)
	}
}

func TestNumbersSurviveAsWords(t *testing.T) {
	type weight float32
	rapid.Check(t, func(t *rapid.T) {
		checkNumberAsWord[int](t)
		checkNumberAsWord[int8](t)
		checkNumberAsWord[int32](t)
		checkNumberAsWord[uint16](t)
		checkNumberAsWord[uint64](t)
		checkNumberAsWord[weight](t)
		checkNumberAsWord[float64](t)
	})
}

func TestFloatWordsKeepTheirBits(t *testing.T) {
	for _, w := range []clique.Word{1 << 63, 0x7ff0000000000001, math.Float64bits(math.Inf(-1))} {
		if got := clique.ToWord(clique.FromWord[float64](w)); got != w {
			t.Errorf("float64 %#x came back as %#x", w, got)
		}
	}
	for _, w := range []clique.Word{1 << 31, 0x7f800001} {
		if got := clique.ToWord(clique.FromWord[float32](w)); got != w {
			t.Errorf("float32 %#x came back as %#x", w, got)
		}
	}
}

func TestWordHelpersExplainFailure(t *testing.T) {
	dst, err := clique.AppendWords([]clique.Word{5}, struct{ Cause error }{})
	if len(dst) != 1 || err == nil || !strings.Contains(err.Error(), "field Cause is an interface") {
		t.Errorf("AppendWords = %v, %v", dst, err)
	}
	if _, err := clique.FromWords[[2]int](nil); err == nil || !strings.Contains(err.Error(), "[2]int: too few words") {
		t.Errorf("FromWords of no words: %v", err)
	}
}
