package clique

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/clique/clique/internal/cluster"
	"github.com/clique/clique/internal/engine"
	"github.com/clique/clique/internal/network"
)

// Delay starts each job after a random delay, so that the jobs' busy rounds miss
// each other, and moves no node (Theorem 4.4, Algorithm 4). It has no
// precondition. It suits jobs whose states are too large to move and whose hot
// node changes; it cannot beat the local congestion.
//
// With t jobs of dilation ℓ and a bound LC from [WithLocalCongestion], it takes
// in [Routed], with high probability, at most
//
//	3(LC + ℓ·log₂n) + 2⌈t/n⌉ + 8
//
// rounds for n ≥ 2, and twice that if the bound is missing or too low. It then
// doubles its estimate and delays the jobs again from where they are, so no work
// is redone. [AsPublished] restarts them instead, calling Input again.
func Delay[S State](ctx context.Context, jobs []Job[S], opts ...Option) (*Result[S], error) {
	return schedule(ctx, "Delay", delay, jobs, opts)
}

func delay(r *run) {
	estimate := max(1, r.localCongestion)
	if r.published {
		for !r.publishedAttempt(estimate) {
			r.Restart()
			estimate *= 2
		}
		return
	}

	// A phase should carry about this many rounds of load. The paper's ln n is
	// too little on few machines to pay for the control round.
	perPhase := max(4, math.Log(float64(r.n)))
	coins, meter := r.sharedCoins(), newMeter(r.n)
	starts := newTimetable(r.delays(coins, span(estimate, perPhase)))

	// A machine complains when a phase was crowded for it and its own words so
	// far prove the estimate too low. So the estimate stays below twice the truth.
	var complaints []network.Said
	used := func(sent, received *cluster.Gauge) {
		meter.add(sent, received, func(machine, now, soFar int) {
			if float64(now) > 2*perPhase*float64(r.n) && float64(soFar) > estimate*float64(r.n) {
				complaints = append(complaints, network.Said{Machine: machine, Word: Word(soFar)})
			}
		})
	}
	question := engine.Question{Notes: func(notes *cluster.Gauge) {
		for _, c := range complaints {
			notes.Add(c.Machine, int(c.Word))
		}
	}}
	for {
		starts.admit(r)
		r.StepAndSend()
		heard, alive := r.Poll(question)
		complaints = complaints[:0]
		proven := Word(0)
		for _, h := range heard {
			proven = max(proven, h.Word)
		}
		switch {
		case !alive && !starts.skip():
			return
		case proven > 0:
			estimate = max(2*estimate, float64(proven)/float64(r.n))
			r.PauseAll()
			starts = newTimetable(r.delays(coins, span(estimate, perPhase)))
		case alive:
			r.Deliver(used)
			starts.phase++
		}
	}
}

// publishedAttempt is Algorithm 4 for one estimate of the local congestion. It
// reports whether the router accepted every phase.
func (r *run) publishedAttempt(estimate float64) bool {
	// Sample delays.
	d := span(estimate, math.Log(float64(r.n)))
	var sampled []network.Said
	if r.Net.Owns(0) {
		for _, delay := range r.delays(r.coins, d) {
			sampled = append(sampled, network.Said{Word: delay})
		}
	}
	starts := newTimetable(r.Net.MultipleBroadcast(sampled))

	// Execution, with X of Lemma 4.5.
	x := int(min(1<<60, math.Ceil((1+2*confidence)*estimate*float64(r.n)/float64(d))))
	for {
		starts.admit(r)
		r.StepAndSend()
		switch {
		case !r.Alive():
			if !starts.skip() {
				return true
			}
		case !r.Within(x):
			return false
		default:
			r.Deliver(nil)
			starts.phase++
		}
	}
}

// span is D, the number of different delays: at least 1, and small enough
// to count with.
func span(congestion, perPhase float64) Word {
	if perPhase == 0 {
		return 1
	}
	return Word(max(1, min(congestion/perPhase, 1<<50)))
}

// delays draws a delay below d for each job.
func (r *run) delays(coins *rand.Rand, d Word) []Word {
	delays := make([]Word, r.t)
	for job := range delays {
		delays[job] = coins.Uint64N(d)
	}
	return delays
}

// A timetable says in which phase each job joins. All machines have the same.
type timetable struct {
	phase   Word
	delays  []Word
	waiting []int32 // jobs, by delay
}

func newTimetable(delays []Word) *timetable {
	t := &timetable{delays: delays, waiting: newDeck(len(delays))}
	t.waiting = cluster.SortBy(t.waiting, int(slices.Max(delays))+1, func(job *int32) int { return int(delays[*job]) })
	t.skip()
	return t
}

// admit resumes the jobs whose time has come.
func (t *timetable) admit(r *run) {
	for ; len(t.waiting) > 0 && t.delays[t.waiting[0]] <= t.phase; t.waiting = t.waiting[1:] {
		r.Resume(int(t.waiting[0]), int(t.waiting[0])+1)
	}
}

// skip passes over phases in which no job would run, to the next one in which a
// job joins. It reports whether there is one.
func (t *timetable) skip() bool {
	if len(t.waiting) > 0 {
		t.phase = t.delays[t.waiting[0]]
	}
	return len(t.waiting) > 0
}

// A meter is each local machine's count of the payload that it has handled.
type meter struct{ sent, received *cluster.Gauge }

func newMeter(n int) meter { return meter{cluster.NewGauge(n), cluster.NewGauge(n)} }

// add counts an exchange. If each is not nil, it is told, for every machine that
// took part, the load of the exchange and the load so far.
func (m meter) add(sent, received *cluster.Gauge, each func(machine, now, soFar int)) {
	eachLoad(sent, received, func(machine, out, in int) {
		m.sent.Add(machine, out)
		m.received.Add(machine, in)
		if each != nil {
			each(machine, max(out, in), max(m.sent.Of(machine), m.received.Of(machine)))
		}
	})
}

// eachLoad calls f once for each machine that has a number in either gauge.
func eachLoad(sent, received *cluster.Gauge, f func(machine, out, in int)) {
	for machine, out := range sent.All {
		f(machine, out, received.Of(machine))
	}
	for machine, in := range received.All {
		if sent.Of(machine) == 0 {
			f(machine, 0, in)
		}
	}
}
