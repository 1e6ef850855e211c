package mail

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
	readers  []reader
	tray     tray
	current  view
}

// Sort replaces the inboxes by those of logs, for a job of n nodes. The logs
// must stay as they are until the last inbox has been read.
func (s *Sorter) Sort(logs []Log, n int) {
	s.shared.resize(0)
	if s.gridded = s.grid.prepare(logs); !s.gridded {
		s.layOut(logs, n)
	}
	s.readers = s.readers[:0]
	for i := range logs {
		s.readers = append(s.readers, logs[i].reader())
	}
	for r, limit := s.next(); r != nil; r, limit = s.next() {
		s.scatter(r, limit)
	}
	s.tray.flush(s.unicasts, s.end)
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

// next merges the logs, each of which is in order of sender. It returns the one
// with the lowest sender, and the lowest sender of the others.
func (s *Sorter) next() (first *reader, limit int) {
	lowest := MaxNodes
	limit = MaxNodes
	for i := range s.readers {
		if h, ok := s.readers[i].peek(); ok && h.from() < lowest {
			first, lowest, limit = &s.readers[i], h.from(), lowest
		} else if ok {
			limit = min(limit, h.from())
		}
	}
	return first, limit
}

// scatter delivers the records of r whose sender is at most limit.
func (s *Sorter) scatter(r *reader, limit int) {
	box, end := s.unicasts, s.end
	for h, ok := r.peek(); ok && h.from() <= limit; h, ok = r.peek() {
		from, to, words := int32(h.from()), h.to(), r.take(h)
		switch {
		case h.shape() == cast:
			s.shared.from, s.shared.words = append(s.shared.from, from), append(s.shared.words, words[0])
		case s.gridded:
			s.grid.rows = append(s.grid.rows, gridRow{from, int32(to), words})
		case h.shape() == sweep || len(words) <= shortBurst:
			for _, w := range words {
				if s.tray.add(int32(to), from, w); s.tray.n == traySize {
					s.tray.flush(box, end)
				}
				if h.shape() == sweep {
					to++
				}
			}
		default:
			s.tray.flush(box, end)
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
