package pj_test

import (
	"math/bits"
	"testing"

	"pgregory.net/rapid"

	"github.com/clique/clique"
	"github.com/clique/clique/cliquetest"
	"github.com/clique/clique/pj"
)

func TestTreePassesCliquetest(t *testing.T) {
	cliquetest.Check(t, func(t *rapid.T) cliquetest.Case[*pj.State] {
		c, n, size := drawKitCase(t, pj.NewJob)
		c.MaxRounds, c.MaxWords = bits.Len(uint(n-1))+2, (n-1)*size+2
		return c
	})
}

func TestChainPassesCliquetest(t *testing.T) {
	cliquetest.Check(t, func(t *rapid.T) cliquetest.Case[*pj.State] {
		c, n, _ := drawKitCase(t, pj.NewChainJob)
		c.MaxRounds, c.MaxWords, c.PlainLinks = n+1, n+1, true
		return c
	})
}

func drawKitCase(t *rapid.T, newJob func(pj.Instance) (clique.Job[*pj.State], error)) (c cliquetest.Case[*pj.State], n, size int) {
	n = rapid.IntRange(1, 20).Draw(t, "n")
	size = rapid.IntRange(1, n).Draw(t, "P")
	in := pj.Instance{
		Permutations: rapid.SliceOfN(cliquetest.Permutations(size), n, n).Draw(t, "permutations"),
		Asker:        rapid.IntRange(0, n-1).Draw(t, "asker"),
		Pointer:      rapid.IntRange(0, size-1).Draw(t, "pointer"),
	}
	c = cliquetest.Case[*pj.State]{MaxStateSize: size + 1, ExactCounts: true, Verify: func(outputs []*pj.State) error {
		answer, err := pj.Answer(outputs)
		if err != nil {
			return err
		}
		return pj.Verify(in, answer)
	}}
	var err error
	if c.Job, err = newJob(in); err != nil {
		t.Fatal(err)
	}
	return c, n, size
}
