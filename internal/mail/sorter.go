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

// Sorter turns a job's logs into inboxes by a counting sort. Its buffers serve
// job after job, so a worker's inboxes stay in its cache.
type Sorter struct {
	Tally
	end      []int32 // by node: where its next word goes in unicasts
	unicasts columns
	shared   columns // the broadcasts, stored once for all nodes
	merged   columns // the inbox of a node that has both
	spare    []Word
	tile     tile
	cursors  []cursor
}

// Sort replaces the inboxes by those of logs, for a job of n nodes.
func (s *Sorter) Sort(logs []Log, n int) {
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
			at += tileRows // or the inboxes would all compete for a few cache sets
		}
	}
	s.unicasts.resize(int(at))
	s.shared.resize(s.casts)
	s.shared.resize(0)
	s.spare = slices.Grow(s.spare[:0], s.casts)[:s.casts]

	s.cursors = s.cursors[:0]
	for i := range logs {
		if pages := logs[i].pages; len(pages) > 0 {
			s.cursors = append(s.cursors, cursor{pages[0], pages[1:]})
		}
	}
	for len(s.cursors) > 0 {
		s.scatter(s.nextSpan())
	}
	s.tile.flush(s.unicasts, s.end)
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
		from, words := int32(h.from()), records[at+1:at+1+h.count()]
		at += 1 + len(words)
		if h.shape() == cast {
			s.shared.from, s.shared.words = append(s.shared.from, from), append(s.shared.words, words[0])
			continue
		}
		if s.tile.height > 0 && (s.tile.height == tileRows || s.tile.target != h.target()) {
			s.tile.flush(box, end)
		}
		if h.shape() == sweep {
			s.tile.add(h, words)
			continue
		}
		lo := int(end[h.to()])
		end[h.to()] += int32(len(words))
		if len(words) == 1 {
			box.from[lo], box.words[lo] = from, words[0]
			continue
		}
		senders := box.from[lo : lo+copy(box.words[lo:], words)]
		for i := range senders {
			senders[i] = from
		}
	}
}

// Inbox returns a node's words. It is valid until the next call.
func (s *Sorter) Inbox(node int) Inbox {
	count := s.count[node]
	if count == 0 {
		return Inbox{words: s.shared.words, from: s.shared.from, spare: &s.spare}
	}
	hi := s.end[node]
	own := columns{s.unicasts.from[hi-count : hi], s.unicasts.words[hi-count : hi]}
	if s.casts > 0 {
		own = s.merge(own, s.shared)
	}
	return Inbox{words: own.words, from: own.from}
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
