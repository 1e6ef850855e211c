package clique

import (
	"math"
	"math/bits"
	"slices"

	"github.com/clique/clique/internal/cluster"
	"github.com/clique/clique/internal/engine"
	"github.com/clique/clique/internal/network"
)

// An outlook is what Auto knows of the next exchange, in rounds.
type outlook struct {
	even       int // its cost if its words were spread evenly
	rounds     int // its cost as it stands, or 0 if that is within slack of even
	congestion int // the most that a hot machine will then have handled in all
}

// A lookout finds out what the next exchange would cost, and decides when that
// is not worth the rounds.
type lookout struct {
	sent, incoming *cluster.Gauge // by local machine, for the next exchange

	phases int // made so far
	rest   int // exchanges still to make without a look
	usual  int // the cost of the last calm exchange
	spent  int // on looks that found nothing, since the last that did
	risk   int // the most live nodes on a machine, and so about the most that an exchange can cost
}

func newLookout(n int) lookout {
	return lookout{sent: cluster.NewGauge(n), incoming: cluster.NewGauge(n)}
}

// look takes one control round, which is also the check for termination: each
// machine tells all how much it sends, and tells each how much of it is for
// that one. If the words could be lopsided, the machines that are overloaded
// say so in a second round. When not deciding, it only checks for termination.
func (l *lookout) look(r *run, m meter, deciding bool) (ahead outlook, alive bool) {
	if !deciding {
		l.risk = 0
		return ahead, r.Alive()
	}
	heard, alive := r.Poll(engine.Question{Private: l.incoming, Notes: func(notes *cluster.Gauge) {
		l.sent.Clear()
		l.incoming.Clear()
		r.Forecast(func(sent, bound, live *cluster.Gauge) {
			l.sent.Absorb(sent)
			l.incoming.Absorb(bound)
			for machine, nodes := range live.All {
				notes.Add(machine, shorten(l.sent.Of(machine))<<shortBits|shorten(nodes))
			}
		})
	}})
	words := 0
	l.risk = 0
	for _, h := range heard {
		words += lengthen(int(h.Word >> shortBits))
		l.risk = max(l.risk, lengthen(int(h.Word&(1<<shortBits-1))))
	}
	l.spent++
	ahead.even = max(1, ceilDiv(words, r.n*r.n))
	if min(ceilDiv(words, r.n), r.t) <= ahead.even+slack {
		return ahead, alive
	}

	var alarms []network.Said
	eachLoad(l.sent, l.incoming, func(machine, out, in int) {
		if rounds := ceilDiv(max(out, in), r.n); rounds > ahead.even+slack {
			soFar := max(out+m.sent.Of(machine), in+m.received.Of(machine))
			alarms = append(alarms, network.Said{Machine: machine, Word: Word(twoFields(rounds, ceilDiv(soFar, r.n)))})
		}
	})
	slices.SortFunc(alarms, network.CompareSaid)
	l.spent++
	for _, alarm := range r.Net.Broadcast(alarms) {
		rounds, soFar := fields(alarm.Word)
		ahead.rounds, ahead.congestion = max(ahead.rounds, rounds), max(ahead.congestion, soFar)
		l.spent = 0
	}
	if ahead.rounds > 0 {
		l.phases++
	}
	return ahead, alive
}

// wasCalm notes an exchange that was looked at and found even. Once fruitless
// looks have cost as much as one bad exchange could, the lookout takes a rest.
// Rests of √(2·phases) balance the checks against the empty exchanges after the
// last job has ended.
func (l *lookout) wasCalm(cost int) {
	l.phases++
	l.usual = cost
	if l.spent >= l.risk {
		l.relax()
	}
}

func (l *lookout) relax() { l.rest = int(math.Sqrt(float64(2 * l.phases))) }

func (l *lookout) resting() bool { return l.rest > 0 }

// rested notes an exchange made without a look. All machines see how long it
// took, and a surprise ends the rest.
func (l *lookout) rested(cost int, deciding bool) {
	l.phases++
	l.rest--
	if deciding && cost > l.usual+l.usual/2+slack {
		l.rest, l.spent = 0, 0
	}
}

// A short number keeps the ten leading bits of a count, so that two of them, a
// receiver's exact count and the poll's flags fit in one word.
const (
	shortBits    = 15
	mantissaBits = 10
)

func shorten(x int) int {
	shift := max(0, bits.Len(uint(x))-mantissaBits)
	return shift<<mantissaBits | x>>shift
}

func lengthen(short int) int { return short & (1<<mantissaBits - 1) << (short >> mantissaBits) }

// A fare is the rounds that it would take to send away all live nodes, or all
// inputs, as last learned.
type fare struct {
	states, inputs int
	outputs        int // to bring them home, if an earlier attempt has shown that
	at             int // the loss when it was learned; 0 if never
}

// moveOverhead is the least that spreading costs beside the way out: a round
// for the seed and one for the outputs.
const moveOverhead = 2

// update spends a control round on learning the fare when the loss has doubled
// since the last time, or would pay the old fare: states change size.
func (f *fare) update(r *run, loss int) {
	if loss <= moveOverhead || loss < 2*f.at && loss < f.states+f.outputs {
		return
	}
	var said []network.Said
	r.Weigh(func(states, inputs *cluster.Gauge) {
		eachLoad(states, inputs, func(machine, states, inputs int) {
			said = append(said, network.Said{Machine: machine, Word: Word(twoFields(ceilDiv(states, r.n), ceilDiv(inputs, r.n)))})
		})
	})
	slices.SortFunc(said, network.CompareSaid)
	*f = fare{at: loss, outputs: f.outputs}
	for _, heard := range r.Net.Broadcast(said) {
		states, inputs := fields(heard.Word)
		f.states, f.inputs = max(f.states, states), max(f.inputs, inputs)
	}
}

// cheapest returns the loss at which spreading is due, and whether it should
// start from the inputs again, which adds the given rounds of work.
func (f *fare) cheapest(redo int) (price int, restart bool) {
	if f.at == 0 {
		return math.MaxInt, false
	}
	if again := f.inputs + redo + moveOverhead; 2*again < f.states {
		return again + f.outputs, true
	}
	return f.states + moveOverhead + f.outputs, false
}

// outputFare spends two control rounds on learning what it would take to bring
// the outputs home: their holders tell each home its share, and all machines
// then give their loads.
func outputFare(r *run) (rounds int) {
	held, expected := r.WeighOutputs()
	var said []network.Said
	held.Sort()
	for machine := range held.All {
		said = append(said, network.Said{Machine: machine})
	}
	r.Net.Canvass(said, expected)
	said = nil
	eachLoad(held, expected, func(machine, out, in int) {
		said = append(said, network.Said{Machine: machine, Word: Word(ceilDiv(max(out, in), r.n))})
	})
	slices.SortFunc(said, network.CompareSaid)
	for _, heard := range r.Net.Broadcast(said) {
		rounds = max(rounds, int(heard.Word))
	}
	return rounds
}
