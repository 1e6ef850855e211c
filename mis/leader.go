package mis

import (
	"cmp"
	"slices"

	"github.com/clique/clique"
)

// leader is what node 0 knows beyond its own vertex.
type leader struct {
	maxDegree int32 // the paper's Δ
	budget    int64 // see ballBudget
	order     order // the last one given
	// members are the nodes that sent the last report, by ascending id: the
	// active ones, and the leader.
	members []member
	intake  []int32 // the words of each upload round that is still to come
	edges   []edge  // uploaded so far
}

type member struct {
	id int32
	// turn is a candidate's upload round, from 1. It is 0 for other members, and
	// for a candidate that has lost.
	turn int32
}

// edge goes from a candidate, which has the given rank, to a later one.
type edge struct{ rank, from, to int32 }

func (l *leader) memberCount() int {
	if l == nil {
		return 0
	}
	return len(l.members)
}

func (l *leader) winnerCount() (count int) {
	for i := range l.memberCount() {
		count += countIf(l.members[i].turn > 0, 1)
	}
	return count
}

// open reads the degrees, and reports whether the graph has an edge.
func (l *leader) open(n int, in clique.Inbox) bool {
	var sum int64
	l.members = make([]member, 0, in.Len())
	for id, degree := range in.All() {
		l.members = append(l.members, member{id: int32(id)})
		l.maxDegree = max(l.maxDegree, int32(degree))
		sum += int64(degree)
	}
	l.budget = ballBudget(n, sum)
	return sum > 0
}

// plan reads a census, and reports whether any vertex is still active. If so,
// it orders greedy steps, unless mayGather is set and the degrees are small.
func (l *leader) plan(n int, in clique.Inbox, mayGather bool) bool {
	var first exchange
	f := fieldsFor(n)
	l.members = l.members[:0]
	for id, w := range in.All() {
		degree, offer := f.split(w)
		first.add(degree, degree+1)
		m := member{id: int32(id)}
		if offer > 0 {
			m.turn = l.book(n, offer-1)
		}
		l.members = append(l.members, m)
	}
	l.order = order{runGreedy, int32(len(l.intake))}
	if mayGather && first.frontier <= smallDegree(n) && first.fits(n, l.budget) {
		l.order, l.intake = order{growBalls, first.size}, nil
	}
	return first.frontier > 0
}

// book finds an upload round with room for a candidate's edges, of which there
// are fewer than n. Any two consecutive rounds carry more than n words.
func (l *leader) book(n int, edges int32) (turn int32) {
	if edges == 0 {
		return 1
	}
	if len(l.intake) == 0 || int(l.intake[len(l.intake)-1]+edges) > n {
		l.intake = append(l.intake, 0)
	}
	l.intake[len(l.intake)-1] += edges
	return int32(len(l.intake))
}

// planBalls reads a survey, and orders another exchange if one fits.
func (l *leader) planBalls(n int, in clique.Inbox, exchanges uint8) {
	var next exchange
	f := fieldsFor(n)
	for _, w := range in.All() {
		next.add(f.split(w))
	}
	switch {
	case next.frontier == 0: // each ball is a whole component
		l.order = order{simulate, maxIterations}
	case next.fits(n, l.budget):
		l.order = order{growBalls, next.size}
	default:
		l.order = order{simulate, int32(iterations(exchanges))}
	}
}

// exchange sums up what one exchange of balls would send.
type exchange struct {
	frontier, size int32   // the largest of any node that sends
	words          float64 // up to n³, which an integer would not hold
}

func (e *exchange) add(frontier, size int32) {
	if frontier > 0 {
		e.frontier, e.size = max(e.frontier, frontier), max(e.size, size)
		e.words += float64(int64(frontier) * int64(size))
	}
}

// fits reports whether the exchange keeps to the model and to the budget. A
// node hears from the same nodes that it sends to, so one bound covers both.
func (e exchange) fits(n int, budget int64) bool {
	return int64(e.frontier)*int64(e.size) <= int64(n) && e.words <= float64(budget)
}

// collect reads one round of uploads.
func (l *leader) collect(n int, in clique.Inbox) {
	f := fieldsFor(n)
	l.edges = slices.Grow(l.edges, in.Len())
	for from, w := range in.All() {
		rank, to := f.split(w)
		l.edges = append(l.edges, edge{rank, int32(from), to})
	}
	l.intake = l.intake[1:]
}

// judge takes the candidates by rank: each that is not yet beaten joins, and
// beats its later neighbours.
func (l *leader) judge(n int) {
	slices.SortFunc(l.edges, func(a, b edge) int { return cmp.Compare(a.rank, b.rank) })
	beaten := make([]bool, n)
	for _, e := range l.edges {
		if !beaten[e.from] {
			beaten[e.to] = true
		}
	}
	for i, m := range l.members {
		if beaten[m.id] {
			l.members[i].turn = 0
		}
	}
	l.edges, l.intake = nil, nil
}

func (l *leader) send(v *clique.Node, stage stage, out *clique.Outbox) {
	f := fieldsFor(v.N())
	switch stage {
	case deal:
		rank := v.Rand().Perm(v.N())
		for _, m := range l.members {
			out.Send(int(m.id), f.join(int32(rank[m.id]), l.maxDegree))
		}
	case orders:
		for _, m := range l.members {
			out.Send(int(m.id), l.order.word(f, m.turn))
		}
	case verdict:
		for _, m := range l.members {
			if m.turn > 0 {
				out.Send(int(m.id), notice)
			}
		}
	}
}
