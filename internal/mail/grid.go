package mail

// blockWidth is the number of receivers whose inboxes a grid makes at once.
const blockWidth = 64

// A grid delivers a round of long sweeps, such as all to all. Those are the
// rows of a matrix whose columns are the inboxes, so the grid leaves the words
// in the log, and transposes one block of columns at a time, within the cache.
type grid struct {
	rows  []gridRow // in order of sender
	first int       // the first receiver of the block that is transposed

	block   []Word // a column for each of its receivers, stride apart
	stride  int
	from    []int32 // the senders of the rows that meet the block
	partial []gap   // those of them that miss some of it
	own     columns // the inbox of a receiver that some of them miss
}

type gridRow struct {
	from, to int32
	words    []Word
}

// A gap says that the k-th row of a block has words only for columns lo to hi-1.
type gap struct{ k, lo, hi int }

// suits reports whether a round is all long sweeps, so that looking at every
// row for every block costs little beside the words.
func (*grid) suits(logs []Log) bool {
	rows, words, lo, hi := 0, 0, MaxNodes, 0
	for i := range logs {
		for h := range logs[i].records {
			if h.shape() == cast {
				continue
			}
			if h.shape() == burst && h.count() > 1 {
				return false
			}
			rows, words, lo, hi = rows+1, words+h.count(), min(lo, h.to()), max(hi, h.to()+h.count())
			if rows > 8 && words < rows*4 {
				return false
			}
		}
	}
	return rows > 8 && words >= rows*(hi-lo)/(blockWidth/2)
}

func (g *grid) reset() { g.rows, g.first = g.rows[:0], -1 }

// column returns the words for one node.
func (g *grid) column(node int) columns {
	if first := node - node%blockWidth; first != g.first {
		g.transpose(first)
	}
	c := node - g.first
	words := g.block[c*g.stride:][:len(g.from)]
	if len(g.partial) == 0 {
		return columns{g.from, words}
	}
	g.own.resize(len(words))
	kept, next := 0, 0
	keep := func(end int) {
		copy(g.own.from[kept:], g.from[next:end])
		kept, next = kept+copy(g.own.words[kept:], words[next:end]), end+1
	}
	for _, p := range g.partial {
		if c < p.lo || c >= p.hi {
			keep(p.k)
		}
	}
	keep(len(words))
	return columns{g.own.from[:kept], g.own.words[:kept]}
}

func (g *grid) transpose(first int) {
	// An odd number of cache lines apart, the columns do not compete for sets.
	stride := (len(g.rows)/8 + 1 | 1) * 8
	if cap(g.from) < stride {
		g.block, g.from = make([]Word, blockWidth*stride), make([]int32, stride)
	}
	block, from, k := g.block, g.from[:stride], 0
	g.first, g.stride, g.partial = first, stride, g.partial[:0]
	for i := range g.rows {
		row := &g.rows[i]
		skip := first - int(row.to)
		if skip >= 0 && skip+blockWidth <= len(row.words) {
			spread(block[k:], stride, (*[blockWidth]Word)(row.words[skip:]))
		} else if lo, hi := max(0, -skip), min(blockWidth, len(row.words)-skip); lo < hi {
			g.partial = append(g.partial, gap{k, lo, hi})
			for c := lo; c < hi; c++ {
				block[c*stride+k] = row.words[skip+c]
			}
		} else {
			continue
		}
		from[k] = row.from
		k++
	}
	g.from = from[:k]
}

func spread(dst []Word, stride int, src *[blockWidth]Word) {
	for c := 0; c < blockWidth; c += 4 {
		at := c * stride
		dst[at], dst[at+stride], dst[at+2*stride], dst[at+3*stride] = src[c], src[c+1], src[c+2], src[c+3]
	}
}
