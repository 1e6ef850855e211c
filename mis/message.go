package mis

import (
	"math/bits"

	"github.com/clique/clique"
)

// fields packs two numbers from 0 to n + 1 into a word, in as few bits as they
// need. Its value is the width of one.
type fields int

func fieldsFor(n int) fields { return fields(bits.Len(uint(n + 1))) }

func (f fields) join(hi, lo int32) clique.Word { return clique.Word(hi)<<f | clique.Word(lo) }

func (f fields) split(w clique.Word) (hi, lo int32) { return int32(w >> f), int32(w & (1<<f - 1)) }

// An order is what the leader tells all members to do next.
type order struct {
	task task
	arg  int32
}

type task uint8

const (
	runGreedy task = iota // arg is the number of upload rounds
	growBalls             // arg is the size of the largest ball
	simulate              // arg is the number of iterations
	taskBits  = 2
)

// word packs an order for the member that uploads in the given turn.
func (o order) word(f fields, turn int32) clique.Word {
	return f.join(turn, o.arg)<<taskBits | clique.Word(o.task)
}

func readOrder(f fields, w clique.Word) (o order, turn int32) {
	turn, arg := f.split(w >> taskBits)
	return order{task(w & (1<<taskBits - 1)), arg}, turn
}
