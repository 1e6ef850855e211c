package clique

import (
	"context"
	"math"

	"github.com/clique/clique/internal/cluster"
	"github.com/clique/clique/internal/engine"
)

// Auto chooses how to schedule while the jobs run, and pays in rounds for all
// that it learns. It has no precondition, and needs no tight MsgCounts. Use it
// when you do not know which of the others fits.
//
// It starts like [Lockstep], and looks at each exchange before making it. Once
// the rounds lost to hot machines would have paid for it, it spreads all nodes
// like [Shuffle]. Until then it lends out hot nodes like [Deterministic] when
// that beats staying, and admits the jobs in waves like [Delay] when the hot
// machine keeps changing. While load is even, it checks ever more rarely, so a
// job that has failed may run on for some rounds before it is dropped.
//
// In two cases it starts the jobs again from Input, at full price: to spread
// inputs that are far smaller than the states have become, and to stay home
// after spreading has left outputs that are far dearer to bring back.
//
// Auto has no theorem. That it costs at most twice the best of the other five,
// plus 16 rounds, is measured on a range of workloads, not guaranteed.
func Auto[S State](ctx context.Context, jobs []Job[S], opts ...Option) (*Result[S], error) {
	return schedule(ctx, "Auto", auto, jobs, opts)
}

const (
	// fewJobs cannot make an exchange cost more than control would.
	fewJobs = 2
	// slack is the rounds above an even spread that no placement is sure to save.
	slack = 1
	// waveLoad is the rounds of load that waves aim at in one phase.
	waveLoad = 6
	// worthShedding is the least loss in one exchange that repays asking the price.
	worthShedding = 10
)

// A pilot is Auto's memory. Every machine has the same, but for the gauges.
type pilot struct {
	*run
	lookout lookout
	waves   *timetable
	spread  bool // the nodes have left home, and there is nothing more to decide

	lost     int // rounds that an even spread would have saved
	needed   int // rounds that the phases so far would have taken, evenly spread
	payload  int // rounds that they took
	estimate int // of the local congestion, as of the last waves
	fare     fare
	meter    meter

	paid   int     // the price at which it spread
	skew   float64 // how many times an even one that exchange would have cost
	atHome float64 // a guess at the rounds so far, had it never spread
}

func auto(r *run) {
	r.WeighInputs = r.t > fewJobs
	p := fly(r, 0)
	if p.spread && !r.leaveOutputs {
		// Only now do the outputs show their size. If it is such that staying
		// home was clearly better, run the jobs again, knowing that.
		if fare := outputFare(r); float64(fare) > p.atHome && fare > 2*p.paid {
			r.Restart()
			p = fly(r, fare)
		}
	}
	if p.spread {
		r.unshuffle(engine.Unannounced)
	}
}

// fly runs all jobs to their end, given the rounds that it is known to take to
// bring spread outputs home.
func fly(r *run, outputs int) *pilot {
	p := &pilot{run: r, waves: &timetable{}, meter: newMeter(r.n), lookout: newLookout(r.n), fare: fare{outputs: outputs}}
	r.Resume(0, r.t)
	for {
		p.waves.admit(r)
		r.StepAndSend()
		if p.lookout.resting() {
			cost := p.deliver()
			p.needed += cost
			p.lookout.rested(cost, p.deciding())
			continue
		}
		ahead, alive := p.lookout.look(r, p.meter, p.deciding())
		switch {
		case alive && ahead.rounds > ahead.even+slack:
			p.relieve(ahead)
		case alive:
			p.needed += ahead.even
			p.lookout.wasCalm(p.deliver())
		case !p.waves.skip():
			return p
		}
	}
}

func (p *pilot) deciding() bool { return !p.spread && p.t > fewJobs }

func (p *pilot) deliver() int {
	var used func(sent, received *cluster.Gauge)
	if p.deciding() {
		used = func(sent, received *cluster.Gauge) { p.meter.add(sent, received, nil) }
	}
	cost := p.Deliver(used)
	p.payload += cost
	p.atHome += float64(cost)*max(1, p.skew) + 1
	p.waves.phase++
	return cost
}

// relieve deals with an exchange that would be lopsided.
func (p *pilot) relieve(ahead outlook) {
	fair := ahead.even + slack
	p.fare.update(p.run, p.lost+ahead.rounds-fair)
	price, restart := p.fare.cheapest(p.needed)

	// Shedding may make this exchange so much cheaper that spreading is not due.
	cost, lend := ahead.rounds, offer{rounds: math.MaxInt}
	if ahead.rounds-fair >= worthShedding && price > worthShedding {
		loads, _ := p.pollLoads()
		lend = p.quoteShedding(loads, min(ahead.rounds, p.roundsAtHome(loads)))
		cost = min(cost, lend.rounds)
	}
	switch {
	case p.lost+cost-fair >= price-price/8: // a little early, for the control rounds that also go
		p.paid, p.skew = price, float64(ahead.rounds)/float64(ahead.even)
		p.spreadOut(restart)
		return
	case lend.rounds < ahead.rounds:
		p.epochAway(p.shed(lend))
		p.waves.phase++
	case p.wantsWaves(ahead):
		p.makeWaves(ahead)
		return
	default:
		p.deliver()
	}
	p.lost += cost - fair
	p.needed += ahead.even
}

// spreadOut rotates every job's nodes, or its inputs, once and for all.
func (p *pilot) spreadOut(restart bool) {
	p.WeighInputs = false
	if restart {
		p.Restart()
	}
	p.Resume(0, p.t)
	p.Move(p.rotations(p.sharedCoins()), engine.Unannounced)
	p.spread, p.waves = true, &timetable{}
	p.lookout.relax()
}

// wantsWaves holds when the exchange is crowded, the load has outgrown the last
// waves, and it has not all been on one machine, where no delay can help.
func (p *pilot) wantsWaves(ahead outlook) bool {
	return ahead.rounds > 2*waveLoad && ahead.rounds > 2*ahead.even &&
		ahead.congestion > p.estimate && 4*(p.payload+ahead.rounds) > 5*ahead.congestion
}

// makeWaves pauses all jobs, and lets them back in at an even pace, in a random
// order.
func (p *pilot) makeWaves(ahead outlook) {
	p.estimate = max(2*p.estimate, ahead.congestion)
	delays := make([]Word, p.t)
	for place, job := range newDeck(p.t).deal(p.t, p.sharedCoins()) {
		delays[job] = Word(float64(place) / float64(p.t) * float64(p.estimate) / waveLoad)
	}
	p.PauseAll()
	p.waves = newTimetable(delays)
}
