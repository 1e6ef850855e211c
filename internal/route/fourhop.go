package route

import (
	"cmp"
	"math"
	"slices"

	"github.com/clique/clique/internal/cluster"
)

// grid arranges n machines in g = ⌊√n⌋ groups of at most s = ⌈n/g⌉. Machine v
// is in group v mod g, with rank v div g.
type grid struct{ n, g, s int }

func newGrid(n int) grid {
	g := int(math.Sqrt(float64(n)))
	return grid{n, g, ceilDiv(n, g)}
}

func (x grid) size(group int) int         { return ceilDiv(x.n-group, x.g) }
func (x grid) member(group, rank int) int { return rank*x.g + group }
func (x grid) groupFor(p *piece) int      { return int(p.dst) % x.g }
func (x grid) rankFor(p *piece) int       { return int(p.dst) / x.g }

// FourHopBound is the most rounds that FourHop takes when no machine sends or
// receives more than load·n words.
func FourHopBound(n, load int) int {
	x := newGrid(n)
	return 4*load + 4 + ceilDiv(x.s*x.g, n) + ceilDiv(x.s*x.s, n)
}

// FourHop takes each word to its destination's group and then to its
// destination, each time through relays that the holder's group agrees on. It
// needs no bound on the load, and keeps FourHopBound on any traffic.
func FourHop(w *Wire, pieces []piece) arrivals {
	x := newGrid(w.N)
	words := w.scatter(x, w.singles(pieces), x.g, x.groupFor)
	for relay, held := range cluster.Runs(words, holder) {
		w.intoGroups(x, relay, held)
	}
	var home, away []piece
	for _, p := range w.hop(words, selfTimed) {
		if p.from == p.dst {
			home = append(home, p)
		} else {
			away = append(away, p)
		}
	}
	return append(Direct(w, w.scatter(x, away, x.s, x.rankFor)), home)
}

func sortHeld(held []piece, key func(*piece) int) {
	slices.SortStableFunc(held, func(a, b piece) int { return cmp.Compare(key(&a), key(&b)) })
}

// intoGroups aims a relay's words at members of their destinations' groups,
// evenly, and at the destination itself where there is room.
func (w *Wire) intoGroups(x grid, relay int, held []piece) {
	const unplaced = -1
	sortHeld(held, x.groupFor)
	room := 0
	for group, words := range cluster.Runs(held, x.groupFor) {
		room = max(room, ceilDiv(len(words), x.size(group)))
	}
	for i := range held {
		held[i].to = unplaced
		if dst := destination(&held[i]); w.queue.Of(dst) < room {
			held[i].to = int32(dst)
			w.queue.Add(dst, 1)
		}
	}
	for group, words := range cluster.Runs(held, x.groupFor) {
		turn := relay
		for i := range words {
			for ; words[i].to == unplaced; turn++ {
				if m := x.member(group, turn%x.size(group)); w.queue.Of(m) < room {
					words[i].to = int32(m)
					w.queue.Add(m, 1)
				}
			}
		}
	}
	w.queue.Clear()
}

// scatter sends each word to a relay, so that the words of one holder, and the
// words of one column within a group, are spread evenly over all n relays.
func (w *Wire) scatter(x grid, words []piece, columns int, column func(*piece) int) []piece {
	var own []cell
	var contents [][]piece
	for v, held := range cluster.Runs(words, holder) {
		sortHeld(held, column)
		for col, inCell := range cluster.Runs(held, column) {
			own = append(own, cell{group: v % x.g, row: v / x.g, col: col, count: len(inCell)})
			contents = append(contents, inCell)
		}
	}
	// Every member of a group computes the same colouring, so a process
	// computes it once.
	colours := map[cell][]int32{}
	for _, matrix := range cluster.Runs(w.announce(x, own, columns), func(c *cell) int { return c.group }) {
		for i, spare := range colour(matrix, x.n) {
			colours[matrix[i]] = spare
		}
	}
	for i, c := range own {
		spare := colours[c]
		whole := c.count - len(spare)
		for k := range contents[i] {
			shade := k
			if k >= whole {
				shade = int(spare[k-whole])
			}
			contents[i][k].to = int32((shade + c.group*x.g) % x.n)
		}
	}
	return w.hop(words, selfTimed)
}

// announce makes the cells of each group's matrix known to the whole group:
// each goes to a relay in one round, and the relay tells every member. It
// returns the cells by group, row and column.
func (w *Wire) announce(x grid, own []cell, columns int) []cell {
	entries, counts := make([]piece, len(own)), make([]Word, len(own))
	store := w.store(counts)
	for i, c := range own {
		index := c.row*columns + c.col
		counts[i] = Word(c.count)
		entries[i] = piece{
			from: int32(x.member(c.group, c.row)), to: int32(index % x.n),
			src: int32(c.group), seq: int32(index), count: 1, store: store, at: int32(i),
		}
	}
	entries, longest := w.hop(entries, 1), 0
	for relay, held := range cluster.Runs(entries, holder) {
		for _, e := range held {
			for rank := range x.size(int(e.src)) {
				longest = max(longest, w.enqueue(relay, x.member(int(e.src), rank), 1))
			}
		}
		w.queue.Clear()
	}
	w.finish(longest, ceilDiv(x.s*columns, x.n))

	var cells []cell
	for _, e := range cluster.Share(w.Cluster, w.pieceFormat(), entries) {
		cells = append(cells, cell{int(e.src), int(e.seq) / columns, int(e.seq) % columns, int(w.wordsOf(&e)[0])})
	}
	slices.SortFunc(cells, func(a, b cell) int { return cmp.Or(a.group-b.group, a.row-b.row, a.col-b.col) })
	return cells
}
