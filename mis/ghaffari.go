package mis

// Ghaffari's algorithm. Each vertex has a desire p, at first 1/2. In each
// iteration it is marked with probability p. A marked vertex with no marked
// neighbour joins the set, and is removed with its neighbours. If the desires of
// a vertex's neighbours added up to 2 or more, its own halves; otherwise it
// doubles, up to 1/2.

// certain is a desire of 1. All desires are whole multiples of 1/certain.
const certain = 1 << (maxIterations + 1)

// player is one vertex in a simulation.
type player struct {
	coins           uint64 // those not yet used
	desire          int
	pressure        int // the desires of its neighbours
	marked, blocked bool
	removed         bool
}

// joins simulates Ghaffari's algorithm on the ball, and reports whether vertex
// joins the set within the given iterations. The vertices at the rim lack
// neighbours and so go wrong, but that spreads only two hops an iteration.
func (b *ball) joins(vertex, iterations int) bool {
	records := appendRecords(make([]record, 0, smallBall), b.records)
	players := make([]player, 0, smallBall)
	arcs := make([][2]int, 0, 2*smallBall) // each edge in both directions
	for v, r := range records {
		players = append(players, player{coins: r.coins(), desire: certain / 2})
		for i := range r.degree() {
			if u, known := findRecord(records, r.neighbour(i)); known {
				arcs = append(arcs, [2]int{v, u})
			}
		}
	}
	self, _ := findRecord(records, int32(vertex))
	for t := 0; t < iterations && !players[self].removed; t++ {
		if iterate(players, arcs, t); players[self].wins() {
			return true
		}
	}
	return false
}

func (p *player) wins() bool { return p.marked && !p.blocked }

// iterate runs iteration t, from 0.
func iterate(players []player, arcs [][2]int, t int) {
	outcomes := uint64(2) << t
	for i := range players {
		p := &players[i]
		p.marked = !p.removed && p.coins%outcomes*certain < uint64(p.desire)*outcomes
		p.coins, p.pressure, p.blocked = p.coins/outcomes, 0, false
	}
	for _, arc := range arcs {
		if v, u := &players[arc[0]], &players[arc[1]]; !u.removed {
			v.pressure += u.desire
			v.blocked = v.blocked || u.marked
		}
	}
	for _, arc := range arcs {
		if players[arc[1]].wins() {
			players[arc[0]].removed = true
		}
	}
	for i := range players {
		p := &players[i]
		p.removed = p.removed || p.wins()
		if p.pressure >= 2*certain {
			p.desire /= 2
		} else {
			p.desire = min(2*p.desire, certain/2)
		}
	}
}
