package mis

import (
	"cmp"
	"slices"

	"github.com/clique/clique"
)

// A ball is what a node knows of the active graph: a record of each vertex up to
// some distance r. Its frontier is the vertices at distance r + 1, whose names
// appear in those records.
//
// In an exchange each node sends its records to its frontier. That takes the
// radius to 2r + 1, because a shortest path to anything farther than r crosses
// the frontier.
type ball struct {
	records  []clique.Word // by ascending vertex
	frontier []int32       // ascending
}

// A record is a head word, with a vertex and its coins, and then a word for each
// neighbour. The lowest bit tells a head from a neighbour.
type record []clique.Word

func isHead(w clique.Word) bool { return w&1 == 1 }

func (r record) vertex() int32 { return int32(r[0] >> (1 + coinBits)) }
func (r record) coins() uint64 { return r[0] >> 1 & (1<<coinBits - 1) }
func (r record) degree() int   { return len(r) - 1 }

func (r record) neighbour(i int) int32 { return int32(r[1+i] >> 1) }

// newBall returns the ball of radius 0.
func newBall(vertex int, coins uint64, neighbours []neighbour) *ball {
	b := &ball{records: make([]clique.Word, 1+len(neighbours)), frontier: make([]int32, len(neighbours))}
	b.records[0] = (clique.Word(vertex)<<coinBits|coins)<<1 | 1
	for i, u := range neighbours {
		b.records[1+i], b.frontier[i] = clique.Word(u.id)<<1, u.id
	}
	return b
}

// sizes returns the number of vertices in the frontier and of words in the
// records. A leader that is no longer active has no ball.
func (b *ball) sizes() (frontier, size int) {
	if b == nil {
		return 0, 0
	}
	return len(b.frontier), len(b.records)
}

// appendRecords cuts words into records, which share its memory.
func appendRecords(dst []record, words []clique.Word) []record {
	for len(words) > 0 {
		end := 1
		for end < len(words) && !isHead(words[end]) {
			end++
		}
		dst, words = append(dst, words[:end]), words[end:]
	}
	return dst
}

func findRecord(records []record, vertex int32) (int, bool) {
	return slices.BinarySearchFunc(records, vertex, func(r record, v int32) int { return cmp.Compare(r.vertex(), v) })
}

// smallBall is the number of records that fit in scratch space on the stack.
const smallBall = 32

// merge adds the records that the frontier sent, and finds the new frontier.
func (b *ball) merge(in clique.Inbox) {
	if in.Len() == 0 {
		return
	}
	words := append(make([]clique.Word, 0, 4*smallBall), b.records...)
	for _, w := range in.All() {
		words = append(words, w)
	}
	records := appendRecords(make([]record, 0, smallBall), words)
	slices.SortFunc(records, func(a, b record) int { return cmp.Compare(a[0], b[0]) })
	records = slices.CompactFunc(records, func(a, b record) bool { return a[0] == b[0] })

	size, frontier := 0, make([]int32, 0, smallBall)
	for _, r := range records {
		size += len(r)
		for i := range r.degree() {
			if _, known := findRecord(records, r.neighbour(i)); !known {
				frontier = append(frontier, r.neighbour(i))
			}
		}
	}
	slices.Sort(frontier)
	b.frontier = append([]int32(nil), slices.Compact(frontier)...)
	b.records = make([]clique.Word, 0, size)
	for _, r := range records {
		b.records = append(b.records, r...)
	}
}
