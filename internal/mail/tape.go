package mail

// A tape is a sequence of words that grows by pages, so that it never copies or
// leaves garbage. What is added in one piece lies in one page, so a page can
// travel to another process as it is.
type tape struct {
	pages [][]Word
	size  int
}

// grow returns room for need more words.
func (t *tape) grow(need int, pool *Pool) []Word {
	last := len(t.pages) - 1
	if last < 0 || cap(t.pages[last])-len(t.pages[last]) < need {
		// A page a quarter of the tape's size bounds the unused tail.
		t.pages = append(t.pages, pool.get(max(need, min(t.size/4, maxPage))))
		last++
	}
	page := &t.pages[last]
	used := len(*page)
	*page = (*page)[:used+need]
	t.size += need
	return (*page)[used:]
}

// A head reads a tape.
type head struct {
	page []Word // what is left of the present one
	rest [][]Word
}

// turn goes to the next page, and reports whether there is one.
func (h *head) turn() bool {
	if len(h.rest) == 0 {
		return false
	}
	h.page, h.rest = h.rest[0], h.rest[1:]
	return true
}

func (h *head) take(n int) (words []Word) {
	words, h.page = h.page[:n], h.page[n:]
	return words
}
