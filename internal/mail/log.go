package mail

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

// Log is a job's words of one round, as records in ascending order of sender.
// It grows by pages, so that it never copies or leaves garbage, and a page
// holds whole records, so that it can travel to another process as it is.
type Log struct {
	pages [][]Word
	size  int // words in pages, headers included
}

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

// records yields each record's header and words.
func (l *Log) records(yield func(header, []Word) bool) {
	for _, page := range l.pages {
		for len(page) > 0 {
			h := header(page[0])
			if !yield(h, page[1:1+h.count()]) {
				return
			}
			page = page[1+h.count():]
		}
	}
}

// Each calls f for every stretch of words that one of the job's n nodes sends
// to another, in the order sent. The words stay l's. Broadcasts, of which every
// log of a job has a copy, are left out unless casts is set.
func (l *Log) Each(n int, casts bool, f func(from, to int, words []Word)) {
	for h, words := range l.records {
		switch {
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
	for h := range l.records {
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
