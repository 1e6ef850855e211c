package mail

import "errors"

// ErrFull is the value with which an Outbox panics to stop a node that sends
// more than it may. Whoever calls the protocol recovers it.
var ErrFull = errors.New("clique: the outbox is full")

// Slot is one word and the node that it is for.
type Slot struct {
	To   int
	Word Word
}

// Outbox collects what one node sends in a round.
//
// A node of a job of N nodes may send N words, so one broadcast word is its
// whole allowance: an outbox holds unicasts or a single broadcast, never both.
type Outbox struct {
	slots []Slot // one for each word that the node may send
	used  int
	cast  bool // slots[0] holds a broadcast word
	over  bool // the node tried to exceed its allowance
	seen  []int32
}

// Reset empties o for a node of a job of n nodes.
func (o *Outbox) Reset(n int) {
	if cap(o.slots) < n {
		o.slots = make([]Slot, n)
	}
	o.slots, o.used, o.cast, o.over = o.slots[:n], 0, false, false
}

// Send records words for one node. It makes no call and leaves the
// destination to be checked later, so that it inlines into the protocol's loop.
func (o *Outbox) Send(to int, words []Word) {
	for _, w := range words {
		if uint(o.used) >= uint(len(o.slots)) {
			o.over = true
			panic(ErrFull)
		}
		o.slots[o.used] = Slot{to, w}
		o.used++
	}
}

// Broadcast records words for all nodes.
func (o *Outbox) Broadcast(words []Word) {
	for _, w := range words {
		if o.used > 0 || len(o.slots) == 0 {
			o.over = true
			panic(ErrFull)
		}
		o.slots[0].Word, o.used, o.cast = w, len(o.slots), true
	}
}

// Len returns the number of words sent, a broadcast counting once a receiver.
func (o *Outbox) Len() int { return o.used }

// Overflowed reports whether the node tried to send more than it may.
func (o *Outbox) Overflowed() bool { return o.over }

// Slots returns a copy of what was sent, in order, with a broadcast spelled out.
func (o *Outbox) Slots() []Slot {
	slots := append([]Slot(nil), o.slots[:o.used]...)
	if o.cast {
		for i := range slots {
			slots[i] = Slot{i, o.slots[0].Word}
		}
	}
	return slots
}

// Sorting says which log takes the words for a node: those for the count nodes
// from `to` on, or for a non-empty prefix of them, belong to logs[log].
type Sorting interface {
	LogOf(to, count int) (log, prefix int)
}

// Posted describes the words that Post moved.
type Posted struct {
	Stored   int  // words kept in memory, a broadcast counting once
	Bits     Word // all of them ORed together
	Heaviest int  // most words for one node other than the sender
	Stray    bool // a word was for StrayTo, which is no node; the rest were dropped
	StrayTo  int
}

// Post appends the contents of o to logs as the words of node from. A
// broadcast goes to every log. With a single log, sorting is not consulted.
func (o *Outbox) Post(from int, logs []Log, sorting Sorting, pool *Pool) (p Posted) {
	n := len(o.slots)
	if o.cast {
		for i := range logs {
			logs[i].add(newHeader(cast, from, 0, 1), pool)[0] = o.slots[0].Word
		}
		return Posted{Stored: 1, Bits: o.slots[0].Word, Heaviest: min(1, n-1)}
	}
	var order disjoint
	for rest := o.slots[:o.used]; len(rest) > 0; {
		to := rest[0].To
		if uint(to) >= uint(n) {
			p.Stray, p.StrayTo = true, to
			return p
		}
		shape, count := nextRun(rest, n)
		log, reach := 0, 1
		if shape == sweep {
			reach = count
		}
		if len(logs) > 1 {
			log, reach = sorting.LogOf(to, reach)
			if shape == sweep {
				count = reach
			}
		}
		p.Bits |= copyWords(logs[log].add(newHeader(shape, from, to, count), pool), rest)
		if reach > 1 || to != from {
			p.Heaviest = max(p.Heaviest, count-reach+1)
		}
		order.add(to, to+reach)
		p.Stored += count
		rest = rest[count:]
	}
	if !order.certain() {
		p.Heaviest = o.heaviest(from)
	}
	return p
}

// nextRun measures the record that the first slots make.
func nextRun(slots []Slot, n int) (shape, int) {
	to := slots[0].To
	if len(slots) == 1 {
		return burst, 1
	}
	shape, step := burst, 0
	slots = slots[:min(len(slots), maxRun)]
	if slots[1].To == to+1 {
		shape, step, slots = sweep, 1, slots[:min(len(slots), n-to)]
	}
	for i := range slots {
		if slots[i].To != to {
			return shape, i
		}
		to += step
	}
	return shape, len(slots)
}

// copyWords fills dst from the first slots, and returns the words ORed together.
func copyWords(dst []Word, slots []Slot) (bits Word) {
	slots = slots[:len(dst)]
	for i := range dst {
		dst[i] = slots[i].Word
		bits |= slots[i].Word
	}
	return bits
}

// disjoint recognises ranges of receivers that go up, around the end at most
// once, and so cannot overlap. It spares the usual orders a count by receiver.
type disjoint struct{ first, end, wraps int }

func (d *disjoint) add(lo, hi int) {
	if d.end == 0 {
		d.first = lo
	} else if lo < d.end {
		d.wraps++
	}
	d.end = hi
}

func (d *disjoint) certain() bool { return d.wraps == 0 || d.wraps == 1 && d.end <= d.first }

// heaviest counts the most words that go to one node other than from.
func (o *Outbox) heaviest(from int) int {
	if len(o.seen) < len(o.slots) {
		o.seen = make([]int32, len(o.slots))
	}
	slots, seen, most := o.slots[:o.used], o.seen, int32(0)
	for _, s := range slots {
		seen[s.To]++
	}
	seen[from] = 0
	for _, s := range slots {
		most = max(most, seen[s.To])
		seen[s.To] = 0
	}
	return int(most)
}
