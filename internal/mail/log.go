package mail

import "math/bits"

// A record is a header followed by its words.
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

// target is the header without its sender.
func (h header) target() header { return h << nodeBits }

// Log is a job's words of one round, as records in ascending order of sender.
// It grows by pages, so that it never copies or leaves garbage, and a page
// holds whole records, so that it can travel to another process as it is.
type Log struct {
	pages [][]Word
	size  int // words in pages, headers included
}

// Empty reports whether l has no record.
func (l *Log) Empty() bool { return l.size == 0 }

// add appends a record and returns the room for its words.
func (l *Log) add(h header, pool *Pool) []Word {
	room := l.grow(1+h.count(), pool)
	room[0] = Word(h)
	return room[1:]
}

func (l *Log) grow(need int, pool *Pool) []Word {
	last := len(l.pages) - 1
	if last < 0 || cap(l.pages[last])-len(l.pages[last]) < need {
		// A page a quarter of the log's size bounds the unused tail.
		l.pages = append(l.pages, pool.get(max(need, min(l.size/4, maxPage))))
		last++
	}
	page := &l.pages[last]
	used := len(*page)
	*page = (*page)[:used+need]
	l.size += need
	return (*page)[used:]
}

// Append adds words from one node to another.
func (l *Log) Append(from, to int, words []Word, pool *Pool) {
	for len(words) > 0 {
		count := min(len(words), maxRun)
		words = words[copy(l.add(newHeader(burst, from, to, count), pool), words):]
	}
}

// AppendPage adds a copy of a page of another log.
func (l *Log) AppendPage(page []Word, pool *Pool) { copy(l.grow(len(page), pool), page) }

// Drain empties l, and hands each page to take, which then owns it.
func (l *Log) Drain(take func(page []Word)) {
	for _, page := range l.pages {
		take(page)
	}
	clear(l.pages)
	l.pages, l.size = l.pages[:0], 0
}

// Each calls f for every stretch of words that one of the job's n nodes sends
// to another, in the order sent. The words stay l's.
func (l *Log) Each(n int, f func(from, to int, words []Word)) {
	for _, page := range l.pages {
		for len(page) > 0 {
			h := header(page[0])
			words := page[1 : 1+h.count()]
			switch h.shape() {
			case burst:
				f(h.from(), h.to(), words)
			case sweep:
				for i := range words {
					f(h.from(), h.to()+i, words[i:i+1])
				}
			case cast:
				for to := range n {
					f(h.from(), to, words)
				}
			}
			page = page[1+len(words):]
		}
	}
}

const (
	minPage     = 1 << 3
	pageClasses = 12
	maxPage     = minPage << (pageClasses - 1)
)

// Pool keeps the pages of consumed logs for the next round. It serves one
// goroutine.
type Pool struct{ free [pageClasses][][]Word }

func pageClass(words int) int { return bits.Len(uint(words-1) / minPage) }

func (p *Pool) get(words int) []Word {
	class := pageClass(words)
	free := p.free[class]
	if len(free) == 0 {
		return make([]Word, 0, minPage<<class)
	}
	p.free[class] = free[:len(free)-1]
	return free[len(free)-1]
}

// Put takes back a page that was drained from a log.
func (p *Pool) Put(page []Word) {
	class := pageClass(cap(page))
	p.free[class] = append(p.free[class], page[:0])
}
