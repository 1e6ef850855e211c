package route

import (
	"sort"

	"github.com/clique/clique/internal/cluster"
)

// Adaptive spends two rounds, which also deliver two words of every pair, on
// learning what each way of sending the rest would cost, and takes the
// cheapest: at most min(max(1, D), 2 + FourHopBound) rounds.
func Adaptive(w *Wire, pieces []piece) arrivals {
	const probes = 2
	start, longest := w.Rounds, w.longestQueue(pieces)
	if longest <= 4 { // the first round's headers show that nothing else can win
		return Direct(w, pieces)
	}
	arrived, rest, quotes := w.probe(pieces, probes)
	for _, q := range quotes {
		w.withQueues(pieces, q.machine, func() {
			if q.longest > 1 {
				w.headers(start, q.machine, 0)
			}
			if max(q.first, q.second, q.load) > 1 {
				w.headers(start+1, q.machine, 1)
			}
		})
	}
	worst := w.worst(quotes)
	return append(w.cheapest(rest, longest-probes, worst, FourHopBound(w.N, worst.load), FourHop), arrived)
}

// Quiet is Adaptive made thrifty with messages: at most 8Y + 2n for Y words.
// Headers ride only on real words, the quotes go through machine 0, which
// takes a third round, and the fallback is Dealing.
func Quiet(w *Wire, pieces []piece) arrivals {
	const probes = 3
	start, longest := w.Rounds, w.longestQueue(pieces)
	if longest <= probes { // no machine has a quote to send, and machine 0 stays silent
		return w.lastHop(pieces, probes)
	}
	arrived, rest, quotes := w.probe(pieces, probes)
	for _, q := range quotes {
		w.withQueues(pieces, q.machine, func() {
			if q.machine != 0 && q.load > 0 && w.queue.Of(0) < 2 {
				w.header(start+1, q.machine, 0)
			}
		})
	}
	if w.Owns(0) {
		w.withQueues(pieces, 0, func() { w.headers(start+2, 0, 2) })
	}
	worst := w.worst(quotes)
	bound := w.N * worst.load
	return append(w.cheapest(rest, longest-probes, worst, DealingRounds(w.N, bound), Dealing(bound)), arrived)
}

// A quote is what one machine knows, after the first probe round, about the
// cost of the rest.
type quote struct {
	machine       int
	longest       int // its longest queue, probes included
	first, second int // rounds that it needs for each hop of TwoHop
	load          int // its rest, sent or received, divided by n
}

// longestQueue returns D, as the headers of the probe rounds tell it.
func (w *Wire) longestQueue(pieces []piece) int {
	longest := 0
	for i := range pieces {
		longest = max(longest, int(pieces[i].count))
	}
	return w.Max(longest)
}

// withQueues runs f with w.queue set to one machine's direct queues.
func (w *Wire) withQueues(pieces []piece, machine int, f func()) {
	for _, p := range ofSource(pieces, machine) {
		w.queue.Add(int(p.dst), int(p.count))
	}
	f()
	w.queue.Clear()
}

// probe delivers the first words of every pair directly. Their header tells
// the destination how many words are left (rest), and which relay TwoHop would
// give the first of them (via). It returns a quote for each local machine that
// sent or got a probe.
func (w *Wire) probe(pieces []piece, probes int32) (arrived, rest []piece, quotes []quote) {
	heads := make([]piece, 0, len(pieces))
	for src, own := range cluster.Runs(pieces, source) {
		q, left := quote{machine: src}, 0
		for _, p := range own {
			head := p
			head.count = min(p.count, probes)
			head.rest, head.via = p.count-head.count, int32((firstRelay(src, w.N)+left)%w.N)
			heads = append(heads, head)
			if head.rest > 0 {
				p := p
				p.keepEvery(probes, 1)
				rest = append(rest, p)
			}
			q.longest, left = max(q.longest, int(p.count)), left+int(head.rest)
		}
		q.first = ceilDiv(left, w.N)
		q.load = q.first
		quotes = append(quotes, q)
	}
	arrived = w.lastHop(heads, int(probes))[0]
	for dst, got := range cluster.Runs(arrived, holder) {
		quotes = append(quotes, w.receiverQuote(dst, got))
	}
	return arrived, rest, mergeQuotes(quotes, w.N)
}

// receiverQuote works out, from the headers, the words that each relay would
// hold for dst.
func (w *Wire) receiverQuote(dst int, heads []piece) quote {
	total := 0
	for i := range heads {
		left := int(heads[i].rest)
		total += left
		each, extra, relay := left/w.N, left%w.N, int(heads[i].via)
		for k := range min(left, w.N) {
			if relay != dst && k < extra {
				w.queue.Add(relay, each+1)
			} else if relay != dst {
				w.queue.Add(relay, each)
			}
			if relay++; relay == w.N {
				relay = 0
			}
		}
	}
	second, _ := w.queue.Totals()
	w.queue.Clear()
	return quote{machine: dst, second: second, load: ceilDiv(total, w.N)}
}

// mergeQuotes joins each machine's quotes as a sender and as a receiver.
func mergeQuotes(quotes []quote, n int) (merged []quote) {
	machine := func(q *quote) int { return q.machine }
	for _, own := range cluster.Runs(cluster.SortBy(quotes, n, machine), machine) {
		merged = append(merged, own[0].atLeast(own[len(own)-1]))
	}
	return merged
}

func (q quote) atLeast(r quote) quote {
	return quote{q.machine, max(q.longest, r.longest), max(q.first, r.first), max(q.second, r.second), max(q.load, r.load)}
}

// worst returns the maxima of the quotes, as the headers tell every machine.
func (w *Wire) worst(quotes []quote) quote {
	all := quote{first: 1, second: 1, load: 1}
	for _, q := range quotes {
		all = all.atLeast(q)
	}
	maxima := []int{all.first, all.second, all.load}
	w.Reduce(maxima, nil)
	return quote{first: maxima[0], second: maxima[1], load: maxima[2]}
}

// cheapest sends the rest directly, over two hops, or by the fallback.
func (w *Wire) cheapest(rest []piece, direct int, worst quote, bound int, fallback Router) arrivals {
	switch relayed := worst.first + worst.second; {
	case direct <= min(relayed, bound):
		return w.lastHop(rest, direct)
	case relayed <= bound:
		return w.relay(rest, worst.first, worst.second)
	default:
		return fallback(w, rest)
	}
}

// ofSource returns the pieces of one source, from pieces ordered by source.
func ofSource(pieces []piece, src int) []piece {
	lo := sort.Search(len(pieces), func(i int) bool { return source(&pieces[i]) >= src })
	hi := sort.Search(len(pieces), func(i int) bool { return source(&pieces[i]) > src })
	return pieces[lo:hi]
}
