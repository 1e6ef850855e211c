package route

import "github.com/clique/clique/internal/cluster"

// timetable is the fixed lengths of Dealing's hops.
type timetable struct{ deal, byClass, toClass, toRelay, deliver int }

func (x grid) timetable(bound int) timetable {
	g := x.g
	deal := ceilDiv(bound, g*g)
	perClass := (x.s*bound + x.n*(g-1)) / g
	deliver := ceilDiv(bound/g+g-1, g)
	return timetable{
		deal:    deal,
		byClass: ceilDiv(x.n*deal, g*g),
		toClass: ceilDiv(perClass/g+g-1, g),
		toRelay: ceilDiv(x.s, g) * deliver,
		deliver: deliver,
	}
}

// DealingRounds is how long Dealing takes on n machines.
func DealingRounds(n, bound int) int {
	t := newGrid(n).timetable(bound)
	return t.deal + 2*t.byClass + 3*t.toClass + t.toRelay + t.deliver
}

// Dealing returns the router for traffic in which no machine sends or receives
// more than bound words. It sends no control message and moves each word at
// most eight times. Only the g² machines called workers relay; a word's class
// is its destination's group.
func Dealing(bound int) Router {
	return func(w *Wire, pieces []piece) arrivals {
		x := newGrid(w.N)
		t := x.timetable(bound)

		words := w.singles(pieces)
		x.number(words, x.groupFor, false, func(p *piece, k int) { p.to = x.worker(k, k/x.g) })
		words = w.balance(x, w.hop(words, t.deal), x.groupFor, t.byClass)

		x.number(words, x.groupFor, true, func(p *piece, k int) { p.to = x.worker(x.groupFor(p), k) })
		words = w.balance(x, w.hop(words, t.toClass), destination, t.toClass)

		x.number(words, destination, true, func(p *piece, k int) { p.to = x.worker(holder(p)/x.g+x.rankFor(p), k) })
		return w.lastHop(w.hop(words, t.toRelay), t.deliver)
	}
}

func (x grid) worker(group, rank int) int32 { return int32(x.member(group%x.g, rank%x.g)) }

// number sorts each holder's words by key, and tells aim the position of each:
// among all the holder's words, or among those of its key.
func (grid) number(words []piece, key func(*piece) int, perKey bool, aim func(p *piece, k int)) {
	for _, held := range cluster.Runs(words, holder) {
		sortHeld(held, key)
		k := 0
		for _, same := range cluster.Runs(held, key) {
			if perKey {
				k = 0
			}
			for i := range same {
				aim(&same[i], k)
				k++
			}
		}
	}
}

// balance spreads the words of each key evenly over the workers of their
// group, in two hops. The header's via names the worker meant.
func (w *Wire) balance(x grid, words []piece, key func(*piece) int, rounds int) []piece {
	x.number(words, key, false, func(p *piece, k int) {
		p.to, p.via = x.worker(k/x.g, k+holder(p)/x.g), x.worker(holder(p), k)
	})
	words = w.hop(words, rounds)
	for i := range words {
		words[i].to = words[i].via
	}
	return w.hop(words, rounds)
}
