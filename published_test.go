package clique_test

import (
	"math"
	"reflect"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/clique/clique"
)

// ofKind returns an observer that lists the cost of each exchange of a kind.
func ofKind(kind clique.Kind, rounds *[]int) clique.Option {
	return clique.WithObserver(func(x clique.Exchange) {
		if x.Kind == kind {
			*rounds = append(*rounds, x.Rounds)
		}
	})
}

// Lemmas 3.4 and 3.6: an epoch has at most ⌈mʳ/n²⌉ chunks that send, and one
// more that is silent. In each, a machine takes five buckets of at most 4n
// words, and the states go out and back.
func TestPublishedDeterministicWorksInChunks(t *testing.T) {
	t.Parallel()
	rapid.Check(t, func(t *rapid.T) {
		s := skews.Draw(t, "batch")
		var payload, migration []int
		res, err := clique.Deterministic(t.Context(), s.jobs, clique.AsPublished(), ofKind(clique.Payload, &payload), ofKind(clique.Migration, &migration))
		if err != nil {
			t.Fatal(err)
		}
		r := res.Report
		if float64(len(payload)) > r.GlobalCongestion+float64(r.Dilation) || slices.Max(payload) > 20 || len(migration) != 2*len(payload) ||
			slices.Max(migration) > (5*s.state*len(s.jobs)+r.Machines-1)/r.Machines {
			t.Errorf("chunks cost %v, and their states %v\n%v", payload, migration, r)
		}
	})
}

// Lemma 4.3: the router accepts every phase at the first try, which takes six
// control rounds. A job takes two more for its permutation.
func TestPublishedShuffleKeepsToTheLemmasBound(t *testing.T) {
	t.Parallel()
	rapid.Check(t, func(t *rapid.T) {
		s := skews.Draw(t, "batch")
		res, err := clique.Shuffle(t.Context(), s.jobs, clique.AsPublished(), clique.WithSeed(rapid.Uint64().Draw(t, "seed")))
		if err != nil {
			t.Fatal(err)
		}
		r := res.Report
		if l := float64(r.Dilation); r.ControlRounds != 2*len(s.jobs)+6*r.Dilation+1 ||
			float64(r.PayloadRounds) > 3*r.GlobalCongestion+l*(6*math.Log(float64(r.Machines))+1) {
			t.Errorf("\n%v", r)
		}
	})
}

func TestPublishedShuffleSurvivesAnOverflow(t *testing.T) {
	jobs := batch(t, "alltoall", 8, 4) // 32 words a machine in each of 4 phases
	for _, model := range []clique.Model{clique.Routed, clique.Strict} {
		want := mustRun(t, clique.ShuffleWithBound(32), jobs, clique.WithModel(model))
		got := mustRun(t, clique.ShuffleWithBound(8), jobs, clique.WithModel(model))
		if extra := got.Report.Rounds - want.Report.Rounds; extra != 4*2*3 || !reflect.DeepEqual(got.Outputs, want.Outputs) {
			t.Errorf("%v: two refusals a phase cost %d rounds", model, extra)
		}
	}
}

// Lemma 4.5: given LC, no phase is refused, so nothing is sent twice.
func TestPublishedDelayKeepsToTheLemmasBound(t *testing.T) {
	t.Parallel()
	rapid.Check(t, func(t *rapid.T) {
		s := skews.Draw(t, "batch")
		base, err := clique.Lockstep(t.Context(), s.jobs)
		if err != nil {
			t.Fatal(err)
		}
		lc := max(1, base.Report.LocalCongestion)
		var phases []int
		res, err := clique.Delay(t.Context(), s.jobs, clique.AsPublished(), clique.WithLocalCongestion(lc), ofKind(clique.Payload, &phases))
		if err != nil {
			t.Fatal(err)
		}
		d := max(1, math.Floor(lc/math.Log(float64(res.Report.Machines))))
		if res.Report.PayloadWords != base.Report.PayloadWords || len(phases) >= int(d)+base.Report.Dilation || float64(slices.Max(phases)) > 7*lc/d+1 {
			t.Errorf("D = %v, and the phases cost %v", d, phases)
		}
	})
}

func TestOnlyPublishedDelayRedoesWork(t *testing.T) {
	jobs := batch(t, "latespike", 8, 64)
	want := mustRun(t, clique.Sequential, jobs)
	for _, opt := range []clique.Option{nil, clique.AsPublished()} {
		got := mustRun(t, clique.Delay, jobs, opt)
		if redone := got.Report.PayloadWords > want.Report.PayloadWords; redone != (opt != nil) ||
			!reflect.DeepEqual(got.Outputs, want.Outputs) || got.Report.LocalCongestion != want.Report.LocalCongestion {
			t.Errorf("published: %v\n%v", opt != nil, got.Report)
		}
	}
}
