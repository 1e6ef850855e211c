package mail

// A record is a header and its words.
type header Word

// shape says who gets a record's words.
type shape Word

const (
	burst shape = iota // all go to one node
	sweep              // one goes to each of consecutive nodes
	cast               // the only one goes to every node
)

const (
	nodeBits = 26
	runBits  = 10
	maxRun   = 1<<runBits - 1

	// MaxNodes is the largest job whose node indices fit a record's header.
	MaxNodes = 1 << nodeBits
)

func newHeader(s shape, from, to, count int) header {
	return header(from)<<(64-nodeBits) | header(to)<<(runBits+2) | header(count)<<2 | header(s)
}

func (h header) shape() shape { return shape(h & 3) }
func (h header) count() int   { return int(h >> 2 & maxRun) }
func (h header) to() int      { return int(h >> (runBits + 2) & (MaxNodes - 1)) }
func (h header) from() int    { return int(h >> (64 - nodeBits)) }

// inline returns how many of the record's words follow the header: all or none.
func (h header) inline() int {
	if h.count() > lineWords {
		return 0
	}
	return h.count()
}

// Log is a job's words of one round, as records in ascending order of sender.
// The words of long records lie apart, in bulk, so that reading the headers
// does not miss the cache at every one.
type Log struct{ index, bulk tape }

// Part says which of a log's two tapes a page belongs to.
type Part bool

func (l *Log) tape(bulk Part) *tape {
	if bulk {
		return &l.bulk
	}
	return &l.index
}

// add appends a record and returns the room for its words.
func (l *Log) add(h header, pool *Pool) []Word {
	room := l.index.grow(1+h.inline(), pool)
	room[0] = Word(h)
	if len(room) == 1 {
		return l.bulk.grow(h.count(), pool)
	}
	return room[1:]
}

// Append adds words from one node to another.
func (l *Log) Append(from, to int, words []Word, pool *Pool) {
	for len(words) > 0 {
		count := min(len(words), maxRun)
		words = words[copy(l.add(newHeader(burst, from, to, count), pool), words):]
	}
}

// AppendPage adds a copy of a page of another log.
func (l *Log) AppendPage(part Part, page []Word, pool *Pool) {
	copy(l.tape(part).grow(len(page), pool), page)
}

// Drain empties l, and hands each page to take, which then owns it.
func (l *Log) Drain(take func(part Part, page []Word)) {
	for _, part := range [...]Part{false, true} {
		t := l.tape(part)
		for _, page := range t.pages {
			take(part, page)
		}
		clear(t.pages)
		t.pages, t.size = t.pages[:0], 0
	}
}

// Release empties l into a pool.
func (l *Log) Release(pool *Pool) { l.Drain(func(_ Part, page []Word) { pool.Put(page) }) }

// A reader is the unread part of a log.
type reader struct{ index, bulk head }

func (l *Log) reader() reader { return reader{head{rest: l.index.pages}, head{rest: l.bulk.pages}} }

// peek returns the next record's header, if there is one.
func (r *reader) peek() (header, bool) {
	if len(r.index.page) == 0 && !r.index.turn() {
		return 0, false
	}
	return header(r.index.page[0]), true
}

// take returns the words of the record whose header peek gave.
func (r *reader) take(h header) []Word {
	words := r.index.take(1 + h.inline())[1:]
	if len(words) == 0 {
		if len(r.bulk.page) == 0 {
			r.bulk.turn()
		}
		words = r.bulk.take(h.count())
	}
	return words
}

// headers yields the header of each record.
func (l *Log) headers(yield func(header) bool) {
	for _, page := range l.index.pages {
		for at := 0; at < len(page); at += 1 + header(page[at]).inline() {
			if !yield(header(page[at])) {
				return
			}
		}
	}
}

// Each calls f for every stretch of words that one of the job's n nodes sends
// to another, in the order sent. The words stay l's. Broadcasts, of which every
// log of a job has a copy, are left out unless casts is set.
func (l *Log) Each(n int, casts bool, f func(from, to int, words []Word)) {
	r := l.reader()
	for h, ok := r.peek(); ok; h, ok = r.peek() {
		switch words := r.take(h); {
		case h.shape() == burst:
			f(h.from(), h.to(), words)
		case h.shape() == sweep:
			for i := range words {
				f(h.from(), h.to()+i, words[i:i+1])
			}
		case casts:
			for to := range n {
				f(h.from(), to, words)
			}
		}
	}
}

// Stretches returns how often Each would call its function.
func (l *Log) Stretches(n int, casts bool) (count int) {
	for h := range l.headers {
		switch {
		case h.shape() == burst:
			count++
		case h.shape() == sweep:
			count += h.count()
		case casts:
			count += n
		}
	}
	return count
}
