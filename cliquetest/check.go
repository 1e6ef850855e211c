package cliquetest

import (
	"fmt"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/clique/clique"
)

// A Case is a job, and what is expected of it beyond the rules that hold for
// every protocol. Only Job is required. A Case is made together with its job, so
// Verify and the budgets can depend on the instance that was drawn.
type Case[S clique.State] struct {
	// Job is the job to check. Draw its Seed too, if the protocol uses Rand.
	Job clique.Job[S]
	// Verify returns an error if the outputs, one for each node, are wrong.
	Verify func(outputs []S) error

	// MaxRounds bounds the job's length. With 0 it is the default of
	// [clique.WithMaxRounds].
	MaxRounds int
	// MaxWords bounds the words that all nodes send in all rounds, unless it is 0.
	MaxWords int
	// MaxStateSize bounds the words to which any state encodes, unless it is 0.
	MaxStateSize int
	// PlainLinks demands the plain clique: in a round, at most one word from a
	// node to each other node.
	PlainLinks bool
	// ExactCounts demands that MsgCounts is exact, and not just an upper bound.
	ExactCounts bool

	// Compare holds further options for comparing states and Protocol values.
	// Without any, unexported fields count, NaN equals NaN, nil equals empty,
	// and a type's own Equal method is used. An option can only make more
	// values equal: use one to ignore a cache or a counter.
	Compare []cmp.Option
}

// Check holds the cases that draw makes to every [Rule], and fails the test with
// the smallest one that rapid can find to break any. The output has the values
// drawn, the [Failure], and the flags that run the same case again. After a pass,
// the log has the highest costs seen, and how loose MsgCounts was.
//
// For a generator of jobs, draw is
//
//	func(t *rapid.T) cliquetest.Case[S] { return cliquetest.Case[S]{Job: jobs.Draw(t, "job")} }
//
// As with [rapid.Check], the flag -rapid.checks sets the number of cases.
func Check[S clique.State](t rapid.TB, draw func(*rapid.T) Case[S]) {
	t.Helper()
	if draw == nil {
		t.Fatalf("cliquetest: draw is nil; pass a function that returns a Case")
		return
	}
	var (
		all    Stats
		e      = effort{schedulers: true}
		last   error // the last failure
		unseen error // the same, if a case has passed since
	)
	defer func() {
		if t.Helper(); unseen != nil {
			t.Logf("this failure did not come back when its case was run again:\n%v", unseen)
		}
	}()
	rapid.Check(t, func(t *rapid.T) {
		t.Helper()
		unseen = last
		stats, f, err := check(draw(t), e)
		if err != nil {
			t.Fatal(err)
		}
		if f == nil {
			all.include(stats)
			return
		}
		last, unseen, e = f, nil, e.toShrink(f)
		// rapid shrinks only while a case fails twice with the same text, which
		// a diff of random values would prevent.
		t.Log(f)
		t.Fatalf("cliquetest: the rule %q is broken", f.Rule)
	})
	t.Logf("cliquetest: at most %d rounds, %d words, %d words in a state and %d on a link; %s",
		all.Rounds, all.Words, all.LargestState, all.HeaviestLink, looseness(all))
}

func looseness(s Stats) string {
	if s.Promised == s.Used {
		return "MsgCounts is exact"
	}
	return fmt.Sprintf("MsgCounts promised %d words, of which %d were used (%.1f%%)", s.Promised, s.Used, 100*float64(s.Used)/float64(s.Promised))
}

// CheckCase holds one case to every [Rule], and returns what its job cost. If a
// rule is broken, the error is a [*Failure], and the Stats go as far as the job
// got. A negative budget, or a Compare that cmp refuses, gives an error that
// wraps [clique.ErrInvalidOption].
//
// It runs the job 35 to 161 times, a small job most often, and keeps a copy of
// every state of one run.
func CheckCase[S clique.State](c Case[S]) (Stats, error) {
	stats, f, err := check(c, effort{repeat: true, schedulers: true})
	if f != nil {
		return stats, f
	}
	return stats, err
}
