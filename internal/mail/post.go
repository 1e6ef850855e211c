package mail

import "bytes"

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
}

// A Postbox is where a job's words go. With one log, Sorting is not consulted.
type Postbox struct {
	Logs    []Log
	Sorting Sorting
	Pool    *Pool
}

func (b *Postbox) logOf(to, count int) (*Log, int) {
	if len(b.Logs) == 1 {
		return &b.Logs[0], count
	}
	log, prefix := b.Sorting.LogOf(to, count)
	return &b.Logs[log], prefix
}

// denseShare is the part of all nodes to which a node must write for a row to pay.
const denseShare = 4

// Post moves the contents of o, which has no overflow and no stray word, to box
// as the words of node from. A broadcast goes to every log.
func (o *Outbox) Post(from int, box *Postbox) (p Posted) {
	n := len(o.slots)
	if o.cast {
		for i := range box.Logs {
			box.Logs[i].add(newHeader(cast, from, 0, 1), box.Pool)[0] = o.castWord()
		}
		return Posted{Stored: 1, Bits: o.castWord(), Heaviest: min(1, n-1)}
	}
	if len(o.row.taken) > 0 {
		p = o.row.post(from, box)
	}
	var order disjoint
	inRow, receivers := p.Stored, p.Stored
	for rest := o.slots[:o.used]; len(rest) > 0; {
		to := rest[0].To
		shape, count, reach := nextRun(rest)
		log, reach := box.logOf(to, reach)
		if shape == sweep {
			count = reach
		}
		words := log.add(newHeader(shape, from, to, count), box.Pool)
		for i, slot := range rest[:len(words)] {
			words[i] = slot.Word
			p.Bits |= slot.Word
		}
		if reach > 1 || to != from {
			p.Heaviest = max(p.Heaviest, count-reach+1)
		}
		order.add(to, to+reach)
		p.Stored, receivers, rest = p.Stored+count, receivers+reach, rest[count:]
	}
	if o.used > 0 && (inRow > 0 || !order.certain()) {
		p.Heaviest = max(p.Heaviest, o.heaviest(from))
	}
	o.dense = n >= 32 && receivers >= n/denseShare
	return p
}

// post writes each stretch of taken places as a sweep.
func (r *row) post(from int, box *Postbox) (p Posted) {
	for to := 0; ; {
		gap := bytes.IndexByte(r.taken[to:], 1)
		if gap < 0 {
			break
		}
		to += gap
		stretch := r.taken[to:min(to+maxRun, len(r.taken))]
		count := bytes.IndexByte(stretch, 0)
		if count < 0 {
			count = len(stretch)
		}
		log, count := box.logOf(to, count)
		words := r.words[to : to+count]
		copy(log.add(newHeader(sweep, from, to, count), box.Pool), words)
		p.Stored, p.Bits, to = p.Stored+count, p.Bits|union(words), to+count
	}
	p.Heaviest = min(1, p.Stored-int(r.taken[from]))
	return p
}

func union(words []Word) (bits Word) {
	for ; len(words) >= 8; words = words[8:] {
		bits |= words[0] | words[1] | words[2] | words[3] | words[4] | words[5] | words[6] | words[7]
	}
	for _, w := range words {
		bits |= w
	}
	return bits
}

// nextRun measures the record that the first slots make: its words, and the
// nodes that it reaches.
func nextRun(slots []Slot) (s shape, count, reach int) {
	to := slots[0].To
	slots = slots[:min(len(slots), maxRun)]
	if count = 1; len(slots) > 1 && slots[1].To == to+1 {
		for count < len(slots) && slots[count].To == to+count {
			count++
		}
		return sweep, count, count
	}
	for count < len(slots) && slots[count].To == to {
		count++
	}
	return burst, count, 1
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

// heaviest counts the most words for one node, other than from, that slots name.
func (o *Outbox) heaviest(from int) int {
	if len(o.seen) < len(o.slots) {
		o.seen = make([]int32, len(o.slots))
	}
	slots, seen, most := o.slots[:o.used], o.seen, int32(0)
	for _, s := range slots {
		seen[s.To]++
	}
	for _, s := range slots {
		if s.To != from {
			most = max(most, seen[s.To])
		}
		seen[s.To] = 0
	}
	if most > 0 && len(o.row.taken) > 0 {
		most++ // a word takes a slot only after one for the same node has taken the row
	}
	return int(most)
}
