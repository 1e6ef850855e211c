package mail

import "slices"

// columns is a sequence of words, each with its sender.
type columns struct {
	from  []int32
	words []Word
}

func (c *columns) resize(n int) {
	if cap(c.words) < n {
		c.from, c.words = make([]int32, n+n/16), make([]Word, n+n/16)
	}
	c.from, c.words = c.from[:n], c.words[:n]
}

// Sorter turns a job's logs into inboxes: through a grid if that suits, and
// else by a counting sort. Its buffers serve job after job, so a worker's
// inboxes stay in its cache.
type Sorter struct {
	Tally
	gridded  bool
	grid     grid
	end      []int32 // by node: where its next word goes in unicasts
	unicasts columns
	shared   columns // the broadcasts, stored once for all nodes
	merged   columns // the inbox of a node that has both
	cursors  []cursor
	current  view
}

// Sort replaces the inboxes by those of logs, for a job of n nodes. The logs
// must stay as they are until the last inbox has been read.
func (s *Sorter) Sort(logs []Log, n int) {
	s.shared.resize(0)
	if s.gridded = s.grid.prepare(logs); !s.gridded {
		s.layOut(logs, n)
	}
	s.cursors = s.cursors[:0]
	for i := range logs {
		if pages := logs[i].pages; len(pages) > 0 {
			s.cursors = append(s.cursors, cursor{pages[0], pages[1:]})
		}
	}
	for len(s.cursors) > 0 {
		s.scatter(s.nextSpan())
	}
}

// layOut makes room for each node's words in unicasts.
func (s *Sorter) layOut(logs []Log, n int) {
	s.Count(logs, n)
	if len(s.end) < n {
		s.end = make([]int32, n)
	}
	at := int32(0)
	for _, node := range s.touched {
		s.end[node] = at
		count := s.count[node]
		at += count
		if count%128 == 0 {
			at += lineWords // or the inboxes would all compete for a few cache sets
		}
	}
	s.unicasts.resize(int(at))
}

// cursor is the unread part of a log.
type cursor struct {
	page []Word
	rest [][]Word
}

func (c cursor) sender() int { return header(c.page[0]).from() }

// nextSpan takes the next records in order of sender from the logs, each of
// which is in that order already. A sender appears in one log only.
func (s *Sorter) nextSpan() []Word {
	first, limit := 0, MaxNodes
	for i := 1; i < len(s.cursors); i++ {
		a, b := s.cursors[i].sender(), s.cursors[first].sender()
		if a < b {
			first = i
		}
		limit = min(limit, max(a, b))
	}
	c := &s.cursors[first]
	end := len(c.page)
	if limit < MaxNodes {
		for end = 0; end < len(c.page) && header(c.page[end]).from() <= limit; {
			end += 1 + header(c.page[end]).count()
		}
	}
	span := c.page[:end]
	switch {
	case end < len(c.page):
		c.page = c.page[end:]
	case len(c.rest) > 0:
		c.page, c.rest = c.rest[0], c.rest[1:]
	default:
		s.cursors = slices.Delete(s.cursors, first, first+1)
	}
	return span
}

func (s *Sorter) scatter(records []Word) {
	box, end := s.unicasts, s.end
	for at := 0; at < len(records); {
		h := header(records[at])
		from, to, words := int32(h.from()), h.to(), records[at+1:at+1+h.count()]
		at += 1 + len(words)
		switch {
		case h.shape() == cast:
			s.shared.from, s.shared.words = append(s.shared.from, from), append(s.shared.words, words[0])
		case s.gridded:
			s.grid.rows = append(s.grid.rows, gridRow{from, int32(to), words})
		case h.shape() == sweep || len(words) == 1:
			for i, w := range words {
				place := end[to+i]
				box.from[place], box.words[place], end[to+i] = from, w, place+1
			}
		default:
			lo := int(end[to])
			end[to] += int32(len(words))
			senders := box.from[lo : lo+copy(box.words[lo:], words)]
			for i := range senders {
				senders[i] = from
			}
		}
	}
}

// Inbox returns a node's words. It is valid until the next call, and quickest
// for nodes in ascending order.
func (s *Sorter) Inbox(node int) Inbox {
	v := &s.current
	if s.gridded {
		v.columns = s.grid.column(node)
	} else if count := s.count[node]; count > 0 {
		hi := s.end[node]
		v.from, v.words = s.unicasts.from[hi-count:hi], s.unicasts.words[hi-count:hi]
	} else {
		v.from, v.words = v.from[:0], v.words[:0]
	}
	switch v.shared = false; {
	case len(s.shared.from) == 0:
	case len(v.from) == 0:
		v.columns, v.shared = s.shared, true
	default:
		v.columns = s.merge(v.columns, s.shared)
	}
	return Inbox{v}
}

func (s *Sorter) merge(a, b columns) columns {
	s.merged.resize(len(a.from) + len(b.from))
	i, j := 0, 0
	for k := range s.merged.from {
		if j == len(b.from) || i < len(a.from) && a.from[i] < b.from[j] {
			s.merged.from[k], s.merged.words[k] = a.from[i], a.words[i]
			i++
		} else {
			s.merged.from[k], s.merged.words[k] = b.from[j], b.words[j]
			j++
		}
	}
	return s.merged
}
