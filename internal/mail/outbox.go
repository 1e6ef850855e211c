package mail

import "bytes"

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
	row   row
	slots []Slot // the words that are not in row, in the order sent
	used  int    // of slots; above their number once the node has overfilled them
	cast  bool   // the last slot holds a broadcast word
	dense bool   // the last node wrote to many others, so the next gets a row
	seen  []int32
}

// A row holds the first word for each receiver at the receiver's index. Filling
// it takes no counter, and whatever the order of the sends, it reads back as
// long sweeps. It takes time N to read, so it is empty unless traffic is dense.
type row struct {
	taken []byte // 1 where words has a word
	words []Word
}

func (r *row) len() int {
	if len(r.taken) == 0 {
		return 0
	}
	return bytes.Count(r.taken, []byte{1})
}

// Reset empties o for a node of a job of n nodes.
func (o *Outbox) Reset(n int) {
	if len(o.slots) != n {
		if o.dense = false; cap(o.slots) < n {
			o.slots = make([]Slot, n)
		}
		o.slots = o.slots[:n]
	}
	if o.dense || len(o.row.taken) > 0 {
		o.resetRow(n)
	}
	o.used, o.cast, o.dense = 0, false, false
}

func (o *Outbox) resetRow(n int) {
	if !o.dense {
		n = 0
	}
	if cap(o.row.taken) < n {
		o.row = row{make([]byte, n), make([]Word, n)}
	}
	o.row.taken = o.row.taken[:n]
	clear(o.row.taken)
}

// Send records words for one node. It makes no call, and leaves the destination
// and the total to be checked later, so that it inlines into the protocol's
// loop. A node that sends without end is stopped by the bounds check on slots;
// whoever calls the protocol recovers that panic, and asks Overflowed.
func (o *Outbox) Send(to int, words []Word) {
	if len(words) > 0 && uint(to) < uint(len(o.row.taken)) && o.row.taken[to] == 0 {
		o.row.taken[to], o.row.words[to] = 1, words[0]
		if len(words) == 1 {
			return
		}
		words = words[1:]
	}
	for _, w := range words {
		o.used++
		o.slots[o.used-1] = Slot{to, w}
	}
}

// Broadcast records words for all nodes, and stops a node as Send does.
func (o *Outbox) Broadcast(words []Word) {
	for _, w := range words {
		o.used += len(o.slots)
		o.slots[o.used-1].Word, o.cast = w, true
	}
}

// Len returns the number of words sent, a broadcast counting once a receiver.
func (o *Outbox) Len() int { return o.used + o.row.len() }

// Overflowed reports whether the node tried to send more than it may.
func (o *Outbox) Overflowed() bool { return o.Len() > len(o.slots) }

// Slots returns a copy of what was sent, in order, with a broadcast spelled
// out. It is for an outbox that has never been posted, and so has no row.
func (o *Outbox) Slots() []Slot {
	slots := append([]Slot(nil), o.slots[:min(o.used, len(o.slots))]...)
	if o.cast {
		for i := range slots {
			slots[i] = Slot{i, o.castWord()}
		}
	}
	return slots
}

// Stray returns the first destination that is no node, if there is one. The
// outbox must not have overflowed.
func (o *Outbox) Stray() (to int, found bool) {
	for i := 0; i < o.used && !o.cast; i++ {
		if to := o.slots[i].To; uint(to) >= uint(len(o.slots)) {
			return to, true
		}
	}
	return 0, false
}

func (o *Outbox) castWord() Word { return o.slots[len(o.slots)-1].Word }
